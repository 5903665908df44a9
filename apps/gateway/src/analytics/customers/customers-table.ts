import { Parameters } from '#platform/database';
import { type CustomersQuery, listedCustomersSql, orderAndPageSql } from './customer-queries';
import { type CustomerView, customerView, type StoredCustomer } from './customer-views';
import { CUSTOM_PREFIX } from '../engine/selection/dimensions';
import { createdWithinSql } from '../leads/stages';
import { customerScope } from '../engine/selection/customer-scope';
import type { ReportContext } from '../engine/report-context';
import type { CsvTable } from '../engine/csv-stream';

/** Variables whose names differ for each customer would make the file grow with the square of their number. */
const MAX_VARIABLE_COLUMNS = 1_000;

const COLUMNS: (keyof CustomerView)[] = [
  'id',
  'data_source',
  'name',
  'email',
  'country',
  'state',
  'status',
  'currency',
  'created_date',
  'trial_started',
  'trial_end_date',
  'paid_started',
  'cancel_date',
  'cancel_reason',
  'overdue_date',
  'mrr',
  'payments',
  'total_paid_customer_currency',
  'total_paid_base_currency',
];

/** Those created within the request's dates, by id. */
export async function* customersTable(context: ReportContext): CsvTable {
  const parameters = new Parameters();
  const customers = await customerScope(context, parameters, 'customers');
  const matching = `FROM ${customers} WHERE ${createdWithinSql(context, parameters)}`;
  yield* tableOf(context, parameters, matching, () => 'ORDER BY id, source_id');
}

/** The rows of `/customers`, in its order. */
export async function* customerListTable(context: ReportContext, query: CustomersQuery): CsvTable {
  const parameters = new Parameters();
  const matching = await listedCustomersSql(context, parameters, query);
  yield* tableOf(context, parameters, matching, () => orderAndPageSql(context, parameters, query));
}

/** `orderSql` is called late, since the query for the variables must not be given its parameters. */
async function* tableOf(
  context: ReportContext,
  parameters: Parameters,
  matching: string,
  orderSql: () => string,
): CsvTable {
  const variables = await variableNames(context, parameters, matching);
  yield [...COLUMNS, 'base_currency', ...variables.map((name) => CUSTOM_PREFIX + name)];
  for await (const stored of context.tx.stream<StoredCustomer>(
    `SELECT * ${matching} ${orderSql()}`,
    parameters.values,
  )) {
    const view = customerView(context, stored);
    const values = new Map(Object.entries(view.custom_variables));
    yield [
      ...COLUMNS.map((column) => view[column]),
      context.money.currency,
      ...variables.map((name) => values.get(name)),
    ];
  }
}

async function variableNames(
  { tx, warnings }: ReportContext,
  parameters: Parameters,
  matching: string,
): Promise<string[]> {
  const rows = await tx.rows<{ key: string }>(
    `SELECT key FROM (SELECT jsonb_object_keys(custom_variables) AS key ${matching}) keys
     GROUP BY key ORDER BY count(*) DESC, key LIMIT ${MAX_VARIABLE_COLUMNS + 1}`,
    parameters.values,
  );
  if (rows.length > MAX_VARIABLE_COLUMNS)
    warnings.push(`Only the ${MAX_VARIABLE_COLUMNS} most common custom variables have columns`);
  return rows
    .slice(0, MAX_VARIABLE_COLUMNS)
    .map(({ key }) => key)
    .sort();
}
