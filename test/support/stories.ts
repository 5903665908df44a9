import fc from 'fast-check';
import { addMonths, dayOf, formatDay } from '#domain/calendar';
import worked from '../fixtures/mrr-cases.json';

export const PLANS = worked.plans;
export const SEED = 20_251_231;

const FIRST_DAY = dayOf(2024, 1, 1);

/** Few distinct days and amounts, so that lines often collide, renew and cancel each other out. */
const line = fc
  .record({
    type: fc.constantFrom(
      ...Array(6).fill('subscription'),
      'contract',
      'refund',
      'cancellation',
      'one-time',
      'pause',
    ),
    item_id: fc.constantFrom(null, null, null, null, 'x', 'y'),
    invoice_number: fc.constantFrom(null, null, 'N1', 'N2'),
    discount: fc.constantFrom(null, null, null, 500),
    discount_duration: fc.constantFrom(null, 'once'),
    month: fc.integer({ min: 0, max: 19 }),
    day: fc.constantFrom(0, 0, 0, 9, 14, 27, 30),
    time: fc.constantFrom('', '', '', 'T03:30:00Z', 'T23:59:59Z', 'T12:00:00'),
    lengthMonths: fc.constantFrom(null, 0, 1, 1, 1, 3, 12),
    amount: fc.constantFrom(0, 1, 999, 4_950, 9_900, 120_000),
    plan_id: fc.constantFrom('basic', 'basic', 'pro', 'addon', 'yearly', 'weekly', 'daily'),
    subscription_id: fc.constantFrom(null, 'a', 'a', 'b'),
    proration: fc.constantFrom(null, null, null, null, false, 1, -1),
    status: fc.constantFrom('paid', 'paid', 'paid', 'paid', 'failed', 'void'),
    currency: fc.constantFrom(...Array(9).fill('usd'), 'eur'),
    quantity: fc.constantFrom(null, 1, 5),
    refunded: fc.option(fc.integer({ min: 0, max: 8 })),
  })
  .map(({ month, day, time, lengthMonths, amount, proration, refunded, ...rest }) => {
    const monthStart = addMonths(FIRST_DAY, month);
    const prorated = rest.type === 'subscription' && proration !== null ? proration !== false : null;
    const end = lengthMonths === null ? null : addMonths(monthStart + (prorated ? 0 : day), lengthMonths);
    return {
      ...rest,
      date: formatDay(monthStart + day) + time,
      end_date: end === null ? null : formatDay(end) + time,
      amount_cents: prorated && proration === -1 ? -amount : amount,
      prorated,
      refunded,
    };
  });

/** Valid invoice rows of every kind for these customers, with ids that are unique among them. */
export function invoiceRows(customerIds, maxLines = 14) {
  const linesOf = (customer_id) =>
    fc.array(line, { maxLength: maxLines, size: 'max' }).map((lines) =>
      lines.map(({ refunded, ...fields }, index) => ({
        ...fields,
        id: `${customer_id}-${index}`,
        customer_id,
        refunded_invoice_id:
          fields.type === 'refund' && refunded !== null ? `${customer_id}-${refunded}` : null,
      })),
    );
  return fc.tuple(...customerIds.map(linesOf)).map((lines) => lines.flat());
}

export const mrrRules = fc.record({
  grace_days: fc.constantFrom(0, 14, 45),
  churn_at: fc.constantFrom('effective', 'requested'),
  contract_grace_days: fc.constantFrom(0, 0, 30),
  past_due_days: fc.constantFrom(30, 30, 5, null),
  refunds: fc.constantFrom('full', 'cash', 'proportional'),
  temporary_discounts: fc.constantFrom('subtract', 'ignore'),
  metered_in_mrr: fc.boolean(),
  timezone: fc.constantFrom('UTC', 'America/New_York', 'Asia/Tokyo', 'America/Santiago'),
});

/** A monthly line on the basic plan, unless `more` says otherwise. */
export function invoice(id, customer_id, date, amount_cents, more = {}) {
  return {
    id,
    customer_id,
    date,
    amount_cents,
    type: 'subscription',
    currency: 'usd',
    plan_id: 'basic',
    ...more,
  };
}

export function customers(...ids) {
  return ids.map((id) => ({ id, name: `Customer ${id}` }));
}
