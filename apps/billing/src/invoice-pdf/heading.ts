import type { PrintedDocument, PrintedParty } from './printed-document';
import type { Cell, Sheet } from './sheet';
import { CONTENT_WIDTH, PAGE, stampStyle, STYLES } from './styles';

const GUTTER = 24;
const HALF_WIDTH = (CONTENT_WIDTH - GUTTER) / 2;
const MAX_STAMP_WIDTH = 170;
const STAMP_PADDING = 10;
const MAX_FACT_LABEL_WIDTH = 160;

/** Everything above the items. */
export function printHeading(sheet: Sheet, document: PrintedDocument): void {
  if (document.stamp) printStamp(sheet, document.stamp);
  const texts: Cell['texts'] = [
    [document.title, STYLES.title],
    [document.number, STYLES.subtitle],
  ];
  sheet.row([{ left: 0, width: CONTENT_WIDTH - MAX_STAMP_WIDTH - GUTTER, texts }]);
  sheet.y += 16;
  printFacts(sheet, document.facts);
  sheet.y += 22;
  sheet.row([partyCell('From', document.seller, 0), partyCell('To', document.buyer, HALF_WIDTH + GUTTER)]);
  sheet.y += 26;
}

function printStamp(sheet: Sheet, stamp: string): void {
  const style = stampStyle(stamp);
  const width = Math.min(sheet.widthOf(stamp, style), MAX_STAMP_WIDTH);
  const cell: Cell = { left: CONTENT_WIDTH - STAMP_PADDING - width, width, texts: [[stamp, style]] };
  const top = sheet.y + 4;
  sheet.pdf
    .roundedRect(
      PAGE.margin + cell.left - STAMP_PADDING,
      top,
      width + 2 * STAMP_PADDING,
      sheet.heightOf([cell]) + 8,
      4,
    )
    .lineWidth(1.2)
    .stroke(style.colour);
  sheet.linesOf(cell).forEach((line, index) => sheet.print(line, cell, top + 4 + index * style.lineHeight));
}

function printFacts(sheet: Sheet, facts: PrintedDocument['facts']): void {
  const widest = Math.max(0, ...facts.map(([label]) => sheet.widthOf(label, STYLES.quiet)));
  const labelWidth = Math.min(widest, MAX_FACT_LABEL_WIDTH);
  const valueLeft = labelWidth + GUTTER;
  for (const [label, value] of facts)
    sheet.row([
      { left: 0, width: labelWidth, texts: [[label, STYLES.quiet]] },
      { left: valueLeft, width: CONTENT_WIDTH - valueLeft, texts: [[value, STYLES.body]] },
    ]);
}

function partyCell(label: string, { name, lines }: PrintedParty, left: number): Cell {
  const details: Cell['texts'] = lines.map((line) => [line, STYLES.body]);
  return { left, width: HALF_WIDTH, texts: [[label, STYLES.label], [name, STYLES.name], ...details] };
}
