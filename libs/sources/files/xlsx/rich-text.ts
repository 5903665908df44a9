import { FILE_LIMITS, inMebibytes } from '../limits';
import { FileError } from '../problems';
import { cleanCell } from '../text/cells';

/** Gathers the text of a shared or inline string from its runs, without the phonetic guide of Japanese text. */
export class RichText {
  private gathered = '';
  private isInText = false;
  private isInGuide = false;

  open(name: string): void {
    if (name === 't') this.isInText = true;
    else if (name === 'rPh') this.isInGuide = true;
  }

  text(text: string): void {
    if (!this.isInText || this.isInGuide) return;
    if ((this.gathered += text).length > FILE_LIMITS.bytesPerRow) {
      throw new FileError(`a cell is over the limit of ${inMebibytes(FILE_LIMITS.bytesPerRow)}`);
    }
  }

  close(name: string): void {
    if (name === 't') this.isInText = false;
    else if (name === 'rPh') this.isInGuide = false;
  }

  take(): string {
    const text = this.gathered;
    this.gathered = '';
    return cellText(text);
  }
}

/** XML cannot hold control characters, so a workbook writes them as _x000D_. */
export function cellText(written: string): string {
  if (!written.includes('_x')) return cleanCell(written);
  return cleanCell(
    written.replace(/_x([\da-f]{4})_/gi, (_, hex: string) => String.fromCharCode(parseInt(hex, 16))),
  );
}
