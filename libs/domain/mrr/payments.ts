import { exactAmount } from '#domain/money';
import { type Invoice, isNotice } from '#domain/records';

export interface Payments {
  /** Paid documents: lines that share an invoice number count once. */
  count: number;
  /** Paid less refunded, before tax, by currency. */
  totals: Record<string, number>;
}

export function paymentsOf(lines: readonly Invoice[]): Payments {
  const totals: Record<string, number> = {};
  const invoiceNumbers = new Set<string>();
  let unnumbered = 0;
  for (const { type, status, currency, amount_cents: amount, invoice_number: number } of lines) {
    if (status !== 'paid' || currency === null || type === 'contract' || isNotice({ type })) continue;
    const cash = type === 'refund' ? -Math.abs(amount) : amount;
    totals[currency] = exactAmount((totals[currency] ?? 0) + cash, 'The total paid');
    if (cash <= 0) continue;
    if (number === null) unnumbered++;
    else invoiceNumbers.add(number);
  }
  return { count: unnumbered + invoiceNumbers.size, totals };
}
