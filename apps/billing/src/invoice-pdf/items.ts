import type { PrintedDocument } from './printed-document';
import type { Cell, Sheet } from './sheet';
import { COLOURS, CONTENT_WIDTH, type Style, STYLES } from './styles';

type Item = PrintedDocument['items'][number];

const HEADINGS: Item = {
  description: 'Description',
  detail: null,
  quantity: 'Quantity',
  unitPrice: 'Unit price',
  amount: 'Amount',
};
const FIGURES = ['quantity', 'unitPrice', 'amount'] as const;
const FIGURE_WIDTH = { min: 48, max: 112 };
const GUTTER = 16;
const PADDING = 6;

export function printItems(sheet: Sheet, items: Item[]): void {
  const cellsOf = fitColumns(sheet, items);
  const printHeadings = () => {
    sheet.row(cellsOf(HEADINGS, STYLES.label));
    sheet.y += 3;
    sheet.rule(0, COLOURS.accent);
    sheet.y += PADDING;
  };

  // Headings alone at the foot of a page would head nothing.
  const firstHeight = items[0] ? sheet.heightOf(cellsOf(items[0], STYLES.body)) : 0;
  sheet.keepTogether(STYLES.label.lineHeight + 2 * PADDING + firstHeight);
  printHeadings();
  sheet.onNewPage = printHeadings;
  for (const item of items) {
    sheet.row(cellsOf(item, STYLES.body));
    sheet.y += PADDING;
    sheet.rule();
    sheet.y += PADDING;
  }
  sheet.onNewPage = () => {};
}

/** Figures get the width that they need, so that they do not wrap, and the description gets the rest. */
function fitColumns(sheet: Sheet, items: Item[]): (item: Item, style: Style) => Cell[] {
  let right = CONTENT_WIDTH;
  const columns = FIGURES.toReversed().map((field) => {
    const widest = items.reduce((most, item) => Math.max(most, sheet.widthOf(item[field], STYLES.body)), 0);
    const width = Math.min(Math.max(widest, FIGURE_WIDTH.min), FIGURE_WIDTH.max);
    const left = right - width;
    right = left - GUTTER;
    return { field, left, width };
  });
  columns.reverse();

  return (item, style) => {
    const texts: Cell['texts'] = [[item.description, style]];
    if (item.detail) texts.push([item.detail, STYLES.small]);
    return [
      { left: 0, width: right, texts },
      ...columns.map(({ field, left, width }): Cell => ({
        left,
        width,
        align: 'right',
        texts: [[item[field], style]],
      })),
    ];
  };
}
