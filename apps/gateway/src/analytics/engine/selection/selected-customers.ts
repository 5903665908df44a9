import { allOf, type Parameters } from '#platform/database';
import { customerStatusSql } from '#platform/read-models';
import type { ReportContext } from '../report-context';

/**
 * A subquery named `customers`: the rows of `report_customers` that pass the filters about customers, with
 * their `status` and their `bucket` in the breakdown.
 */
export function selectedCustomers(
  context: ReportContext,
  parameters: Parameters,
  condition?: string,
): string {
  return allCustomers(context, parameters, allOf(['left_out IS NULL', condition]));
}

/** The same with those whom a correction has merged or excluded. */
export function allCustomers(
  { now, settings, selection, past }: ReportContext,
  parameters: Parameters,
  condition: string,
): string {
  return `(
    SELECT *, ${selection.bucketSql(parameters)} AS bucket
    FROM (SELECT *, ${customerStatusSql(parameters, now, settings.timezone)} AS status FROM ${past?.customersSql(parameters) ?? 'report_customers'}) customers
    WHERE ${allOf([selection.customerSql(parameters), condition])}
  ) customers`;
}
