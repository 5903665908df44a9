import type { Day } from '#domain/calendar';
import { compareText, groupBy } from '#domain/collections';
import { exactAmount } from '#domain/money';
import type { Account, CashCustomer } from './account';
import type { CashLine, SelectedLine } from './cash-line';

/** Both days are included. */
export interface DaySpan {
  first: Day;
  last: Day;
}

export interface Part {
  line: SelectedLine;
}

export interface ValuedPart extends Part {
  /** In the line's currency. */
  amount: number;
  /** In the report's. */
  value: number;
}

/** What reports count as one: a payment, a refund or an invoice. It has one currency and at least one part. */
export interface CashDocument<P extends Part> {
  customer: CashCustomer;
  day: Day;
  parts: P[];
}

/** Finds one kind of document among a customer's records. */
export type DocumentReader<P extends Part> = (account: Account, days: DaySpan) => CashDocument<P>[];

export function isWithin(day: Day, { first, last }: DaySpan): boolean {
  return day >= first && day <= last;
}

/** Lines with one invoice number and currency belong together, unless `distinction` tells them apart. */
export function byInvoice<Line extends CashLine>(
  lines: Line[],
  distinction: (line: Line) => string = () => '',
): [Line, ...Line[]][] {
  const groups = groupBy(lines, (line) =>
    line.record.invoice_number === null
      ? line
      : `${distinction(line)} ${line.traits.currency} ${line.record.invoice_number}`,
  );
  return [...groups.values()] as [Line, ...Line[]][];
}

/** The same documents with only some of their parts. */
export function narrowed<P extends Part, Kept extends P>(
  read: DocumentReader<P>,
  keep: (parts: P[]) => Kept[],
): DocumentReader<Kept> {
  return (account, days) =>
    read(account, days)
      .map((document) => ({ ...document, parts: keep(document.parts) }))
      .filter(({ parts }) => parts.length > 0);
}

export function leadingPart<P extends Part>({ parts }: CashDocument<P>): P {
  return parts.reduce((lead, part) => (part.line.record.id < lead.line.record.id ? part : lead));
}

/** By the lines' ids, so that the order in which they arrived never shows. */
export function inLineOrder<P extends Part>(parts: readonly P[]): P[] {
  return parts.toSorted((a, b) => compareText(a.line.record.id, b.line.record.id));
}

export function totalOf(parts: readonly ValuedPart[]): Pick<ValuedPart, 'amount' | 'value'> {
  return { amount: sumOf(parts, ({ amount }) => amount), value: sumOf(parts, ({ value }) => value) };
}

export function plus(total: number, amount: number): number {
  return exactAmount(total + amount, "A report's total");
}

export function sumOf<Item>(items: readonly Item[], amountOf: (item: Item) => number): number {
  return items.reduce((total, item) => plus(total, amountOf(item)), 0);
}
