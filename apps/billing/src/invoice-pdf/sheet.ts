import { COLOURS, CONTENT_WIDTH, PAGE, type Style } from './styles';
import { wrap } from './wrap';

/** A column of a row. `left` counts from the margin. */
export interface Cell {
  left: number;
  width: number;
  align?: 'right';
  texts: [text: string, style: Style][];
}

interface TextLine {
  text: string;
  style: Style;
}

const BOTTOM = PAGE.height - PAGE.margin - PAGE.footerHeight;

/** What is taller than this starts where it is and runs over, since it might fit on no page. */
const MAX_KEPT_HEIGHT = 400;

/** Sets rows down the page and turns it. PDFKit's own flow follows one column, and rows have several. */
export class Sheet {
  y = PAGE.margin;

  /** Prints what a following page starts with. */
  onNewPage: () => void = () => {};

  constructor(readonly pdf: PDFKit.PDFDocument) {}

  widthOf(text: string, style: Style): number {
    return this.pdf.font(style.font).fontSize(style.size).widthOfString(text);
  }

  linesOf({ texts, width }: Cell): TextLine[] {
    return texts.flatMap(([whole, style]) =>
      wrap(whole, width, (text) => this.widthOf(text, style)).map((text) => ({ text, style })),
    );
  }

  heightOf(cells: Cell[]): number {
    const heights = cells.map((cell) =>
      this.linesOf(cell).reduce((sum, line) => sum + line.style.lineHeight, 0),
    );
    return Math.max(0, ...heights);
  }

  /** Turns the page unless `height` fits on this one. */
  keepTogether(height: number): void {
    if (height <= MAX_KEPT_HEIGHT && this.y + height > BOTTOM) this.turnPage();
  }

  row(cells: Cell[]): void {
    this.keepTogether(this.heightOf(cells));
    const columns = cells.map((cell) => ({ cell, lines: this.linesOf(cell) }));
    for (;;) {
      this.y = Math.max(...columns.map(({ cell, lines }) => this.printWhatFits(cell, lines)));
      if (columns.every(({ lines }) => lines.length === 0)) return;
      this.turnPage();
    }
  }

  rule(left = 0, colour: string = COLOURS.rule): void {
    this.pdf
      .moveTo(PAGE.margin + left, this.y)
      .lineTo(PAGE.margin + CONTENT_WIDTH, this.y)
      .lineWidth(0.6)
      .stroke(colour);
  }

  /** One line at a fixed height, outside the flow. */
  print({ text, style }: TextLine, { left, width, align }: Omit<Cell, 'texts'>, y: number): void {
    const slack = width - this.widthOf(text, style);
    const x = PAGE.margin + left + (align === 'right' ? slack : 0);
    this.pdf
      .fillColor(style.colour)
      .text(text, x, y + style.lineHeight / 2, { lineBreak: false, baseline: 'middle' });
  }

  /** Removes from `lines` those that it prints, and returns where they end. */
  private printWhatFits(cell: Cell, lines: TextLine[]): number {
    let y = this.y;
    for (let line = lines[0]; line && y + line.style.lineHeight <= BOTTOM; line = lines[0]) {
      this.print(line, cell, y);
      y += line.style.lineHeight;
      lines.shift();
    }
    return y;
  }

  private turnPage(): void {
    this.pdf.addPage();
    this.y = PAGE.margin;
    this.onNewPage();
  }
}
