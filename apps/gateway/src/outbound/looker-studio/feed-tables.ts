// The exports, cut down to what a chart can use as it is: one currency, in major units, and no mail addresses.
import { formatMinorUnits } from '#domain/money';
import type { CsvTable } from '../../analytics/engine/csv-stream';
import { customersTable } from '../../analytics/customers/customers-table';
import { growthTable } from '../../analytics/exports/growth-table';
import { movementsTable } from '../../analytics/exports/movements-table';
import type { ReportContext } from '../../analytics/engine/report-context';

type Table = (context: ReportContext) => CsvTable;

/** `amounts` gives each amount's name in the feed, and in the export. */
function feedOf(table: Table, plain: string, amounts: Record<string, string>): Table {
  const copied = plain.split(' ');
  return async function* (context) {
    const { currency } = context.money;
    // Through its digits, so that the number prints as exactly that decimal.
    const inMajorUnits = (amount: unknown) =>
      typeof amount === 'number' ? Number(formatMinorUnits(amount, currency, '')) : null;
    let header: unknown[] | undefined;
    for await (const row of table(context)) {
      if (!header) {
        header = row;
        yield [...copied, ...Object.keys(amounts), 'currency'];
        continue;
      }
      const cells = new Map(header.map((name, index) => [name, row[index]]));
      yield [
        ...copied.map((name) => cells.get(name)),
        ...Object.values(amounts).map((name) => inMajorUnits(cells.get(name))),
        currency,
      ];
    }
  };
}

const MRR_AMOUNTS =
  'new expansion contraction churn reactivation mrr_diff fx_adjustment total_mrr total_arr arpa ltv';

export const FEED_TABLES = new Map<string, Table>([
  [
    'mrr.csv',
    feedOf(
      growthTable,
      'date total_customers new_customers churn_customers customer_churn_rate mrr_churn_rate nrr',
      Object.fromEntries(MRR_AMOUNTS.split(' ').map((name) => [name, name])),
    ),
  ],
  [
    'movements.csv',
    feedOf(movementsTable, 'date customer_id customer_name data_source type subtype customer_count_change', {
      mrr_change: 'mrr_change_base_currency',
    }),
  ],
  [
    'customers.csv',
    feedOf(
      customersTable,
      'id data_source name country state status paid_started cancel_date cancel_reason',
      {
        mrr: 'mrr',
        total_paid: 'total_paid_base_currency',
      },
    ),
  ],
]);
