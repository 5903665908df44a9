// One customer's lines, written shortly, and what the rules make of them.
import { formatDay } from '#domain/calendar';
import { foldWithWorkings } from '#domain/mrr';
import { DEFAULT_MRR_RULES, invoiceReader } from '#domain/records';
import { PLANS } from './stories';

export const plans = new Map(PLANS.map((plan) => [plan.id, plan]));

export const billed = (date, amount, more = {}) => ({
  type: 'subscription',
  date,
  amount,
  plan_id: 'basic',
  ...more,
});
export const period = (date, end_date, amount, more = {}) => billed(date, amount, { end_date, ...more });
export const prorated = (date, end, amount, more = {}) =>
  period(date, end, amount, { prorated: true, ...more });
export const yearly = (date, amount, more = {}) => billed(date, amount, { plan_id: 'yearly', ...more });
export const contract = (date, end, amount, more = {}) =>
  period(date, end, amount, { type: 'contract', ...more });
export const refund = (date, amount, more = {}) => ({ type: 'refund', date, amount, ...more });
export const cancellation = (date, more = {}) => ({ type: 'cancellation', date, ...more });
export const pause = (date, end_date, more = {}) => ({ type: 'pause', date, end_date, ...more });

export const read = (rows) =>
  rows.map((row, index) => invoiceReader.read({ id: index + 1, customer_id: 'c', currency: 'usd', ...row }));

export function fold(rows, { now = '2025-06-15T12:00:00Z', ...rules } = {}) {
  return foldWithWorkings(
    [{ lines: read(rows), plans }],
    { ...DEFAULT_MRR_RULES, ...rules },
    Date.parse(now),
  );
}

export function story(rows, options = {}) {
  const { movements } = fold(rows, options);
  return movements
    .filter(({ type }) => type)
    .map(({ day, type, mrrChange }) => `${formatDay(day)} ${type} ${mrrChange}`);
}
