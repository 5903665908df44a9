// What has been given back of an invoice, so that nothing is given back twice.
import { Fraction } from '#domain/money';
import { apportion, exactly } from '../pricing';
import type { TaxLine } from '../tax';
import type { Reading } from '../books/books';
import { refunds } from '../credits/credit-note';
import { type Invoice, invoices, netOf, type TaxRate } from './invoice';

export const sum = (amounts: readonly number[]): number =>
  amounts.reduce((total, amount) => total + amount, 0);

export function taxLinesAt(rates: readonly TaxRate[], net: number): TaxLine[] {
  return rates.map(({ name, percent }) => ({
    name,
    percent,
    amount: Fraction.of(net, 100).times(exactly(percent)).round(),
  }));
}

/** With tax: the unused time that later invoices have credited, and one of those invoices. */
export async function returnedByProration(reading: Reading, { id, customerId, subscriptionId }: Invoice) {
  const later = subscriptionId === null ? [] : await invoices.where(reading, { customerId, subscriptionId });
  const credits = later
    .filter(({ status }) => status !== 'void')
    .flatMap((invoice) =>
      invoice.charges.flatMap(({ reverses, amount }) =>
        reverses?.invoiceId === id && amount !== 0
          ? [
              {
                by: invoice.number ?? invoice.id,
                gross: sum(taxLinesAt(reverses.rates ?? [], -amount).map((line) => line.amount)) - amount,
              },
            ]
          : [],
      ),
    );
  return { amount: sum(credits.map(({ gross }) => gross)), by: credits[0]?.by };
}

export async function beingRefunded(
  reading: Reading,
  { id: invoiceId, customerId }: Invoice,
): Promise<number> {
  return sum(
    (await refunds.where(reading, { customerId, invoiceId, status: 'pending' })).map(({ amount }) => amount),
  );
}

/** How a credit of `net` falls on the invoice's charges. Usage comes first, since correcting it says nothing about MRR. */
export function creditByCharge({ charges, internal }: Invoice, net: number): number[] {
  const room = charges.map((charge, index) => Math.max(netOf(charge) - (internal.credited[index] ?? 0), 0));
  const roomOf = (isUsage: boolean): number[] =>
    room.map((left, index) => ((charges[index]?.type === 'usage') === isUsage ? left : 0));
  const onUsage = sum(roomOf(false)) === 0 ? net : Math.min(net, sum(roomOf(true)));
  const onFees = apportion(net - onUsage, roomOf(false));
  return apportion(onUsage, roomOf(true)).map((part, index) => part + (onFees[index] ?? 0));
}

export function plusEach(before: readonly number[], parts: readonly number[]): number[] {
  return parts.map((part, index) => part + (before[index] ?? 0));
}
