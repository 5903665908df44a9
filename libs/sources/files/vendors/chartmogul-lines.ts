import { currencyCode, currencyExponent } from '#domain/money';
import type { LineTerms, TermsReader } from '../records/line-terms';
import type { Row } from '../records/row';
import { booleanOf, vocabulary } from '../values/words';
import { type InvoiceHeads, invoiceIdOf, readHead } from './chartmogul-invoices';
import type { Transactions } from './chartmogul-transactions';

const itemTypeOf = vocabulary({ subscription: 'subscription', 'one-time': 'onetime trial usage usagebased' });
const prorationTypeOf = vocabulary({ differential: 'differential', full: 'full' });
const cancellationOf = vocabulary({
  cancellation: 'subscriptioncancelled subscriptioncanceled subscriptioncancellationscheduled',
});

/** `transactions` is null if no file of them was given. */
export function lineItemReader(heads: InvoiceHeads, transactions: Transactions | null): TermsReader {
  return (row) => {
    const invoiceId = invoiceIdOf(row);
    const { customerId, date, currency, status } =
      heads.get(invoiceId) ??
      (row.text('customer_id') === null ? row.fail('invoice_id', 'no such invoice was read') : readHead(row));
    const type =
      row.word('type', itemTypeOf, 'subscription, one_time or trial') ??
      row.fail('type', 'a type is required');
    const paidDate = transactions?.dateOf(invoiceId, 'successful') ?? null;
    const failedDate = transactions?.dateOf(invoiceId, 'failed') ?? null;
    const unpaid = failedDate === null ? 'open' : 'failed';
    const feeCurrency = currencyCode(row.text('fee_currency') ?? '');
    const isFeeForeign = feeCurrency !== null && currency !== undefined && feeCurrency !== currency;
    if (isFeeForeign && row.text('fee') !== null)
      row.warn('the fee is in another currency than the invoice, and was left out');
    if (currency && currencyExponent(currency) !== 2) {
      row.warn(`${currency} has no cents, so the amount was taken in its smallest unit`);
    }
    const itemId = row.id('id');
    return [
      {
        customerId,
        subscriptionId: row.id('subscription_id'),
        planReference: row.id('plan_id') ?? row.id('plan'),
        type,
        status: status ?? (transactions && paidDate === null ? unpaid : null),
        date,
        start: row.date('start_date'),
        end: row.date('end_date'),
        // A line that does not recur may be a credit.
        prorated: type === 'subscription' ? isProration(row) : row.writtenAmount('total')?.negative || null,
        settled: {
          // A line item's id need only differ from those of its own invoice.
          id: itemId === null ? undefined : `${invoiceId}:${itemId}`,
          currency,
          paidDate,
          failedDate,
          fee: isFeeForeign ? null : undefined,
        },
      },
    ];
  };
}

/** A full proration is the whole new price for what is left of the period, which is how any short line is read. */
function isProration(row: Row): boolean | null {
  if (!row.word('prorated', booleanOf, 'true or false')) return false;
  return row.word('proration_type', prorationTypeOf, 'differential or full, the two that are read') === 'full'
    ? null
    : true;
}

export function cancellationTerms(row: Row): LineTerms[] {
  row.word(
    'type',
    cancellationOf,
    'a cancellation, the only event that is read: invoices give all other changes',
  );
  return [
    {
      customerId: row.id('customer_id') ?? row.fail('customer_id', 'a customer is required'),
      subscriptionId: row.id('subscription_id') ?? row.fail('subscription_id', 'a subscription is required'),
      planReference: null,
      type: 'cancellation',
      status: null,
      date: row.date('date') ?? row.fail('date', 'a date is required'),
      start: row.date('start_date'),
      end: null,
      prorated: null,
    },
  ];
}
