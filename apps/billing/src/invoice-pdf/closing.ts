import type { PrintedDocument } from './printed-document';
import type { Cell, Sheet } from './sheet';
import { CONTENT_WIDTH, PAGE, STYLES } from './styles';

const TOTALS_LEFT = 220;
const MAX_AMOUNT_WIDTH = 170;
const GUTTER = 12;
const PADDING = 4;
const PAGE_NUMBER_WIDTH = 100;

export function printTotals(sheet: Sheet, totals: PrintedDocument['totals']): void {
  const rows = totals.map(({ label, amount, isStrong }) => {
    const style = isStrong ? STYLES.name : STYLES.body;
    const width = Math.min(sheet.widthOf(amount, style), MAX_AMOUNT_WIDTH);
    const left = CONTENT_WIDTH - width;
    const cells: Cell[] = [
      {
        left: TOTALS_LEFT,
        width: left - GUTTER - TOTALS_LEFT,
        texts: [[label, isStrong ? style : STYLES.quiet]],
      },
      { left, width, align: 'right', texts: [[amount, style]] },
    ];
    return { cells, isStrong };
  });

  sheet.y += PADDING;
  sheet.keepTogether(rows.reduce((height, { cells }) => height + sheet.heightOf(cells) + 2 * PADDING, 0));
  for (const [index, { cells, isStrong }] of rows.entries()) {
    if (isStrong && index > 0) {
      sheet.rule(TOTALS_LEFT);
      sheet.y += PADDING;
    }
    sheet.row(cells);
    sheet.y += PADDING;
  }
}

export function printNotes(sheet: Sheet, notes: string[]): void {
  sheet.y += 20;
  for (const note of notes) {
    sheet.row([{ left: 0, width: CONTENT_WIDTH, texts: [[note, STYLES.quiet]] }]);
    sheet.y += PADDING;
  }
}

/** Comes last, when the number of pages is known. A loose page then says what it belongs to. */
export function printFooters(sheet: Sheet, name: string): void {
  const { count } = sheet.pdf.bufferedPageRange();
  const style = STYLES.small;
  const nameCell: Cell = { left: 0, width: CONTENT_WIDTH - PAGE_NUMBER_WIDTH, texts: [[name, style]] };
  const [nameLine] = sheet.linesOf(nameCell);
  for (let page = 0; page < count; page++) {
    sheet.pdf.switchToPage(page);
    sheet.y = PAGE.height - PAGE.margin;
    sheet.rule();
    if (nameLine) sheet.print(nameLine, nameCell, sheet.y + PADDING);
    const text = `Page ${page + 1} of ${count}`;
    sheet.print({ text, style }, { left: 0, width: CONTENT_WIDTH, align: 'right' }, sheet.y + PADDING);
  }
}
