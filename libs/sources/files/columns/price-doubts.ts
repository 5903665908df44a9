import { quoted } from '#domain/records';
import { parseInterval } from '../values/intervals';
import { booleanOf } from '../values/words';
import type { Column } from './column';
import type { Layout } from './layout';

const LIKE_TAX = /tax(?!able)|^(vat|gst|hst|mwst|ust|tva|iva|btw|moms)(?!e)|(vat|gst)(rate|amount|%)?$/;
const NOT_TAX = /(id|number|no|nr|code|exempt|status|country|region|date|point)$/;

type AddDoubt = (consequence: string, shows: (cell: string, cells: readonly string[]) => boolean) => void;

/** The ways in which an unread column may show that the price which is read is not what the customer pays for. */
export function addPriceDoubts(
  { name, bareName, field }: Column,
  { kind, columns, price }: Layout,
  doubt: AddDoubt,
): void {
  const fix = (target: string) => `pass --map "${target}=${name}"`;
  const priceColumn = price && columns[price];
  const priceIn = (cells: readonly string[]) => cells[priceColumn?.index ?? -1] ?? '';
  const isRevenue =
    (price === 'mrr' || price === 'arr') && /mrr|arr|revenue|acv/.test(priceColumn?.bareName ?? '');
  if (!isRevenue && !columns.discount && /discount|coupon/.test(bareName)) {
    doubt(', so prices were taken as after any discount', isSomething);
  }
  if (price === 'total' && LIKE_TAX.test(bareName) && !NOT_TAX.test(bareName) && field !== 'total') {
    const isOtherTax = !columns.tax || (field === 'tax' && !bareName.includes('total'));
    doubt(
      `, so tax in ${quoted(priceColumn?.name)} may count in MRR. If it holds the amount of tax, ${fix('tax')}`,
      (cell) => isOtherTax && /[1-9]/.test(cell),
    );
  }
  // A total has its tax taken off, if that is known. Any other price is trusted to be without.
  const mayHoldTax = price === 'total' ? !columns.tax : priceColumn?.bareName === 'amount';
  if (field === 'subtotal' && mayHoldTax) {
    doubt(
      `, and is less than ${quoted(priceColumn?.name)}, which may include tax. To read it instead, ${fix('subtotal')}`,
      (cell, cells) => sizeOf(cell) < sizeOf(priceIn(cells)),
    );
  }
  if (field === 'total' && price === 'amount' && columns.tax && !bareName.includes('paid')) {
    const tax = columns.tax.index;
    doubt(
      `, and equals ${quoted(priceColumn?.name)} on a row with tax. If that includes the tax, pass --map "total=${priceColumn?.name}"`,
      (cell, cells) => sizeOf(cells[tax] ?? '') > 0 && sizeOf(cell) === sizeOf(priceIn(cells)),
    );
  }
  if (price === 'mrr' && !isRevenue && field === 'arr' && !/arr|revenue|acv/.test(bareName)) {
    doubt(
      `, so rows that are billed yearly count at ${quoted(priceColumn?.name)}. Give each row one price, with its interval`,
      (_, cells) => parseInterval(cells[columns.interval?.index ?? -1] ?? '')?.billing_freq === 'year',
    );
  }
  if (kind === 'invoices' && /refund|chargeback|credited/.test(bareName) && !bareName.endsWith('able')) {
    doubt(', so refunds do not lower MRR. Give each a row of its own, with the type refund', isSomething);
  }
  if (
    kind === 'periods' &&
    /^(starting|initial|original|previous|prior|old)(mrr|arr|price|amount)$/.test(bareName)
  ) {
    doubt(
      ", so today's price counts from each row's start. Give each price a row of its own, with its dates",
      (cell, cells) => sizeOf(cell) !== sizeOf(priceIn(cells)),
    );
  }
}

function isSomething(cell: string): boolean {
  const isZero = cell.includes('0') && !/[1-9]|\p{L}{4}/u.test(cell);
  return !isZero && booleanOf(cell) !== false;
}

/** Good enough to compare two amounts of one row, before the file's decimal mark is known. */
function sizeOf(cell: string): number {
  const figure = cell.replace(/[^\d.,]/g, '');
  const [, whole = figure, decimals = '0'] = /^(.*)[.,](\d{1,2})$/.exec(figure) ?? [];
  return Number(`${whole.replace(/\D/g, '')}.${decimals}`);
}
