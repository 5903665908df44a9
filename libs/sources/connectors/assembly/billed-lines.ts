// Puts a customer's bills into the shape that the MRR rules expect.
import { compareText, getOrCreate, groupBy } from '#domain/collections';
import type { Bill, FactOf, Line, Price } from '../facts';
import { partOf } from '../shares';
import type { DiscountPart } from '#domain/records';

export interface BilledLine extends Line {
  /** The id of its record. */
  recordId: string;
  /** Its own id, and those of lines that were merged into it. */
  vendorIds: string[];
  fee: number;
  discountParts: DiscountPart[];
}

export interface OwnBill extends Bill {
  id: string;
  lines: BilledLine[];
}

/** Copies, oldest first, that later steps may change. */
export function ownBills(facts: FactOf<'bill'>[]): OwnBill[] {
  const billed = new Set(facts.flatMap(({ value }) => value.lines.map(({ pendingId }) => pendingId)));
  const bills = facts
    .filter(({ id }) => !billed.has(id))
    .map(({ id, value }) => ({ ...value, id, lines: withTiersMerged(id, value.lines) }))
    .sort((a, b) => a.date - b.date || compareText(a.id, b.id));
  findProrations(bills);
  takeTaxOffPending(bills);
  return bills;
}

/** A tiered price is billed as a line for each tier, which the rules would take for reissues of one line. */
function withTiersMerged(billId: string, lines: Line[]): BilledLine[] {
  const merged = new Map<string, BilledLine>();
  for (const line of lines) {
    const isRegular = line.priceId !== null && line.isProration !== true;
    const key = JSON.stringify(
      isRegular ? [line.subscriptionId, line.priceId, line.start, line.end] : line.id,
    );
    const first = merged.get(key);
    const discountParts = [...(line.discountParts ?? [])];
    if (!first) {
      merged.set(key, {
        ...line,
        recordId: `${billId}:${line.id}`,
        vendorIds: [line.id],
        fee: 0,
        discountParts,
      });
      continue;
    }
    first.amount += line.amount;
    first.discount += line.discount;
    first.discountParts.push(...discountParts);
    first.tax += line.tax;
    first.quantity = (first.quantity ?? 0) + (line.quantity ?? 0);
    first.vendorIds.push(line.id);
  }
  return [...merged.values()];
}

/** Where the vendor does not say, a proration is a line for the rest of a period that an earlier bill covers. */
function findProrations(billsOldestFirst: OwnBill[]): void {
  const openers = new Map<string, { billId: string; start: number }>();
  const recurring = billsOldestFirst
    .filter(({ status }) => status !== 'void' && status !== 'draft' && status !== 'uncollectible')
    .flatMap(({ id, lines }) => lines.map((line) => ({ billId: id, line, start: line.start ?? 0 })))
    .filter(({ line }) => line.priceId !== null && line.isProration === null && !line.isMetered)
    .sort((a, b) => a.start - b.start);
  for (const { billId, line, start } of recurring) {
    const opener = getOrCreate(openers, `${line.subscriptionId} ${line.end}`, () => ({ billId, start }));
    line.isProration = opener.start < start || opener.billId !== billId;
  }
}

/** Where prices include tax, a charge that is not invoiced yet holds the same share as its subscription's last line. */
function takeTaxOffPending(billsOldestFirst: OwnBill[]): void {
  const lastBilled = new Map<string | null, Line>();
  for (const { lines } of billsOldestFirst.filter(
    ({ isPending, status }) => !isPending && status !== 'draft',
  ))
    for (const line of lines)
      if (line.priceId !== null && line.amount > 0) lastBilled.set(line.subscriptionId, line);
  for (const line of billsOldestFirst.flatMap(({ isPending, lines }) => (isPending ? lines : []))) {
    const model = lastBilled.get(line.subscriptionId);
    if (!model?.isTaxInclusive) continue;
    line.tax = partOf(line.amount, model.tax, model.amount + model.tax);
    line.amount -= line.tax;
  }
}

/**
 * A line replaces its subscription's earlier ones, so a monthly item would end a yearly item beside it. Such a
 * subscription becomes one for each interval. Returns the ids that each subscription now goes by.
 */
export function splitByInterval(
  bills: OwnBill[],
  knownToBeMixed: ReadonlySet<string>,
  prices: ReadonlyMap<string, Price>,
): Map<string, Set<string>> {
  const intervalOf = ({ priceId }: Line): string => {
    const plan = prices.get(priceId ?? '')?.plan;
    return `${plan?.billing_freq_count}-${plan?.billing_freq}`;
  };
  const mixed = new Set<string | null>(knownToBeMixed);
  for (const { lines } of bills) {
    const regular = lines.filter(({ priceId, isProration }) => priceId !== null && !isProration);
    for (const together of groupBy(regular, (line) => `${line.subscriptionId} ${line.start}`).values())
      if (new Set(together.map(intervalOf)).size > 1) mixed.add(together[0]?.subscriptionId ?? null);
  }
  const parts = new Map<string, Set<string>>();
  for (const line of bills.flatMap(({ lines }) => lines)) {
    const id = line.subscriptionId;
    if (id === null || line.priceId === null || !mixed.has(id)) continue;
    line.subscriptionId = `${id}:${intervalOf(line)}`;
    getOrCreate(parts, id, () => new Set()).add(line.subscriptionId);
  }
  return parts;
}
