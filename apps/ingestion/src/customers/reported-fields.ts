import { Parameters, textArray, type WorkspaceTransaction } from '#platform/database';
import { AmountsByCurrency, Choice, NULLABLE, Text } from '#platform/http';
import { CUSTOMER_STATUSES, customerStatusSql, projectedSettings } from '#platform/read-models';
import type { Customer } from '#domain/records';
import type { Located } from '../records/record-kind';

/** What the reports know of an imported customer. */
export class ReportedFields {
  @Choice(CUSTOMER_STATUSES, 'Worked out from invoices and trial dates') status!: string;
  @Text('The day of the first movement', NULLABLE) paid_started!: string | null;
  @Text('The day of the last churn, unless paying again', NULLABLE) cancel_date!: string | null;
  @Text('From the cancellation behind that churn', NULLABLE) cancel_reason!: string | null;
  @Text('The day when a payment for the running period failed', NULLABLE) overdue_date!: string | null;
  @AmountsByCurrency('MRR now') current_mrr!: Record<string, number>;
}

export async function reportedFieldsOf(
  tx: WorkspaceTransaction,
  customers: Located<Customer>[],
  now: number,
): Promise<ReportedFields[]> {
  const parameters = new Parameters();
  const status = customerStatusSql(parameters, now, (await projectedSettings(tx)).timezone);
  const sourceIds = parameters.add(textArray(customers.map(({ sourceId }) => sourceId)));
  const ids = parameters.add(textArray(customers.map(({ record }) => record.id)));
  return tx.rows<ReportedFields>(
    `SELECT ${status} AS status, paid_started, cancel_date, cancel_reason, overdue_date, coalesce(mrr, '{}') AS current_mrr
     FROM unnest(${sourceIds}::text[], ${ids}::text[]) WITH ORDINALITY AS wanted (source_id, id, place)
     LEFT JOIN LATERAL (
       SELECT * FROM report_customers WHERE source_id = wanted.source_id::uuid AND id = wanted.id COLLATE "C" LIMIT 1
     ) customer ON true
     ORDER BY place`,
    parameters.values,
  );
}
