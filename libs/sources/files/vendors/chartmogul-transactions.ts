import type { Timestamp } from '#domain/calendar';
import { Fraction } from '#domain/money';
import { type Invoice, invoiceReader } from '#domain/records';
import { KeyedNumbers, KeyIndex } from '../compact/key-index';
import { detached, TextList } from '../compact/text-list';
import type { Row } from '../records/row';
import { vocabulary } from '../values/words';
import { invoiceIdOf } from './chartmogul-invoices';

const MAX_REFUNDED_LINES = 250;

const typeOf = vocabulary({ payment: 'payment', refund: 'refund' });
const resultOf = vocabulary({ successful: 'successful success succeeded', failed: 'failed failure' });

function transactionOf(row: Row) {
  return {
    invoiceId: invoiceIdOf(row),
    type: row.word('type', typeOf, 'payment or refund') ?? row.fail('type', 'a type is required'),
    result:
      row.word('status', resultOf, 'successful or failed') ?? row.fail('status', 'a result is required'),
    date: row.date('date') ?? row.fail('date', 'a date is required'),
  };
}

/** ChartMogul's payments date the lines of their invoice, and its refunds are shared out among those lines. */
export class Transactions {
  private readonly dates = new TextList();
  private readonly latest = { successful: new KeyedNumbers(), failed: new KeyedNumbers() };
  private readonly billed = new KeyIndex();
  private readonly refundedLines = new Map<string, Invoice[]>();
  private readonly refundCounts = new KeyedNumbers();

  /** Call for every transaction before any line item is read. */
  study(row: Row): void {
    const { invoiceId, type, result, date } = transactionOf(row);
    if (type === 'refund') {
      if (result === 'successful') this.refundedLines.set(detached(invoiceId), []);
    } else if (date > (this.dateOf(invoiceId, result) ?? '')) {
      this.latest[result].set(invoiceId, this.dates.push(date));
    }
  }

  /** Of the invoice's last payment with this result. */
  dateOf(invoiceId: string, result: 'successful' | 'failed'): Timestamp | null {
    const index = this.latest[result].get(invoiceId);
    return index === undefined ? null : this.dates.at(index);
  }

  addLine(line: Invoice): void {
    const invoiceId = line.invoice_number ?? '';
    this.billed.add(invoiceId);
    this.refundedLines.get(invoiceId)?.push(structuredClone(line));
  }

  /** The refund lines of a transaction. Call after the last line item. */
  read(row: Row): Invoice[] {
    const { invoiceId, type, result, date } = transactionOf(row);
    if (!this.billed.has(invoiceId)) row.fail('invoice_id', 'no line item of this invoice was read');
    if (type !== 'refund' || result !== 'successful') return [];
    const lines = this.refundedLines.get(invoiceId) ?? [];
    if (lines.length > MAX_REFUNDED_LINES) {
      row.fail('invoice_id', `a refund can be shared among at most ${MAX_REFUNDED_LINES} line items`);
    }
    const charged = lines.filter(({ amount_cents: amount }) => amount > 0);
    const total = grossOf(lines);
    const refunded = Math.abs(row.minorUnits('amount', lines[0]?.currency ?? 'usd') ?? total);
    if (refunded > total) row.fail('amount', `more than the invoice's total of ${total} cents`);
    if (refunded === 0) return [];

    const day = date.slice(0, 10);
    const name = row.id('id') ?? `${day}:${this.refundCounts.count(`${invoiceId}\0${day}`)}`;
    const whole = grossOf(charged);
    // Rounding the running sum makes the shares add up to the refund.
    let sum = 0;
    const shareOf = (part: number) => {
      const upTo = (amount: number) => Fraction.of(amount, whole).times(Fraction.of(refunded)).round();
      return upTo(sum + part) - upTo((sum += part) - part);
    };
    return charged.map((line) =>
      row.accept(
        invoiceReader.read({
          id: `${line.id}:refund:${name}`,
          customer_id: line.customer_id,
          type: 'refund',
          date,
          amount_cents: shareOf(line.amount_cents),
          tax: line.tax ? shareOf(line.tax) : null,
          currency: line.currency,
          subscription_id: line.subscription_id,
          invoice_number: invoiceId,
          refunded_invoice_id: line.id,
        }),
      ),
    );
  }
}

function grossOf(lines: readonly Invoice[]): number {
  return lines.reduce((sum, line) => sum + line.amount_cents + (line.tax ?? 0), 0);
}
