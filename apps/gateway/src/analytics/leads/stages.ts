// When a customer became a lead, began a trial and first paid. The reports and the customer list share these.
import { formatDay, formatInstant } from '#domain/calendar';
import { allOf, type Parameters } from '#platform/database';
import { instantSql, localDaySql } from '../engine/selection/customer-scope';
import type { ReportContext } from '../engine/report-context';

type DaySql = (context: ReportContext, parameters: Parameters) => string;

function pastDaySql(column: string): DaySql {
  return (context, parameters) =>
    `CASE WHEN ${instantSql(column, context, parameters)} <= ${parameters.add(formatInstant(context.now))}
     THEN ${localDaySql(column, context, parameters)} END`;
}

/** Of merged customers, the earliest. */
function earliestDaySql(column: string): DaySql {
  return (context, parameters) => {
    const day = pastDaySql(column)(context, parameters);
    if (!context.hasMerges) return day;
    return `least(${day}, (
      SELECT min(${day}) FROM corrections merge JOIN report_customers guest ON (guest.source_id, guest.id) = (merge.source_id, merge.customer_id)
      WHERE into_customer_id = customers.id AND correction ->> 'into_data_source' = customers.source_id::text AND undone_at IS NULL))`;
  };
}

const createdDay = earliestDaySql('created_date');
const trialDay = earliestDaySql('trial_started');

/** Each is a SQL date, which is null if the stage has not been reached by now. */
export const STAGE_DAYS: Record<'lead' | 'trials' | 'converted', DaySql> = {
  lead: (context, parameters) =>
    `CASE WHEN created_date IS NULL THEN least(${createdDay(context, parameters)}, ${trialDay(context, parameters)}, paid_started)
     ELSE ${createdDay(context, parameters)} END`,
  trials: trialDay,
  converted: () => 'paid_started',
};

export type Stage = keyof typeof STAGE_DAYS;

/** The condition for having reached the stage on one of the request's days. */
export function reachedSql(stage: Stage, context: ReportContext, parameters: Parameters): string {
  const { first, last } = context.days;
  const day = STAGE_DAYS[stage](context, parameters);
  return allOf([
    first !== null && `${day} >= ${parameters.add(formatDay(first))}`,
    `${day} <= ${parameters.add(formatDay(last))}`,
  ]);
}

/** The condition for having become a lead on those days. All of history takes everyone, dated or not. */
export function createdWithinSql(context: ReportContext, parameters: Parameters): string {
  const { first, last } = context.days;
  return first === null && last >= context.today ? 'true' : reachedSql('lead', context, parameters);
}
