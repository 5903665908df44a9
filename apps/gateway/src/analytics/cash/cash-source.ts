import type { Day } from '#domain/calendar';
import type { CashDocument, DocumentReader, Part } from '#domain/cash';
import { Parameters } from '#platform/database';
import { COUNTED_LINES_SQL } from '#platform/read-models';
import { LEDGERS_PER_FETCH } from '../engine/ledger-cache/ledger-cache';
import type { DayRange } from '../engine/date-range';
import type { ReportContext } from '../engine/report-context';
import { selectedCustomers } from '../engine/selection/selected-customers';
import { accountsOf } from './accounts';

interface LedgerRow {
  source_id: string;
  id: string;
  name: string | null;
  email: string | null;
  cancel_day: Day | null;
  bucket: string;
  counted: string;
}

/** The ledgers that can hold the documents sought. */
export type Among = 'all' | 'has_arrears' | 'has_refunds';

/** Visits the selected documents of these days, up to today, holding few customers' lines at a time. */
export async function forEachDocument<P extends Part>(
  context: ReportContext,
  read: DocumentReader<P>,
  among: Among,
  { first, last }: DayRange,
  visit: (document: CashDocument<P>) => void,
): Promise<void> {
  const { selection, money, today, tx } = context;
  selection.refuse('movement', 'cash reports');
  const days = { first: first ?? -Infinity, last: Math.min(last, today) };
  const parameters = new Parameters();
  const sql = `
    SELECT customers.source_id, id, name, email, cancel_date - date '1970-01-01' AS cancel_day, bucket, ${COUNTED_LINES_SQL} AS counted
    FROM ${selectedCustomers(context, parameters, 'set_aside_reason IS NULL')}
    JOIN ledgers ON ledgers.shard = customers.shard AND ledgers.source_id = customers.source_id
                AND ledgers.customer_id = customers.id ${among === 'all' ? '' : `AND ${among}`}`;
  for await (const { source_id: sourceId, id, name, email, ...row } of tx.stream<LedgerRow>(
    sql,
    parameters.values,
    LEDGERS_PER_FETCH,
  )) {
    const customer = { sourceId, id, name, email, cancelDay: row.cancel_day };
    for (const account of accountsOf(context, customer, row.counted, {
      money,
      keyOf: (traits) => selection.keyOfLine(traits, sourceId, row.bucket),
    }))
      for (const document of read(account, days)) visit(document);
  }
}
