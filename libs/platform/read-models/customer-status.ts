import { formatInstant, Zone } from '#domain/calendar';
import type { Parameters } from '#platform/database';

export const CUSTOMER_STATUSES = [
  'lead',
  'trialing',
  'trial_ended',
  'active',
  'past_due',
  'canceled',
  'paused',
] as const;
export type CustomerStatus = (typeof CUSTOMER_STATUSES)[number];

/** The status of a row of `report_customers`, as SQL. A trial ends with no event, so it is not stored. */
export function customerStatusSql(
  parameters: Pick<Parameters, 'add'>,
  now: number,
  timezone: string,
): string {
  const utc = parameters.add(formatInstant(now));
  const local = parameters.add(formatInstant(Zone.named(timezone).toReading(now)));
  const hasPassed = (column: string): string =>
    `CASE WHEN ${column} ~ 'T.*[Z+-]' THEN ${column}::timestamptz <= ${utc} ELSE ${column}::timestamp <= ${local} END`;
  return `CASE
    WHEN is_paused THEN 'paused'
    WHEN overdue_date IS NOT NULL THEN 'past_due'
    WHEN cancel_date IS NOT NULL THEN 'canceled'
    WHEN paid_started IS NOT NULL THEN 'active'
    WHEN ${hasPassed('trial_end_date')} THEN 'trial_ended'
    WHEN ${hasPassed('trial_started')} OR (trial_started IS NULL AND trial_end_date IS NOT NULL) THEN 'trialing'
    ELSE 'lead' END`;
}
