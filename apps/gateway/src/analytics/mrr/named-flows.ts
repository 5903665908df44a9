// Movements as they are stored, with their customers' names and their invoices: for lists, where sums need neither.
import { type Day, formatDay } from '#domain/calendar';
import { allOf, Parameters } from '#platform/database';
import type { Flow } from '#domain/metrics';
import { holdsOf, type Movement, type MovementLine } from '#domain/mrr';
import { flowCutter } from '../engine/flow-cutter';
import type { ReportContext } from '../engine/report-context';
import { selectedCustomers } from '../engine/selection/selected-customers';

export interface CustomerNames {
  sourceId: string;
  id: string;
  name: string | null;
  email: string | null;
}

/** Some days of what has happened, or all movements of the customers who have scheduled ones, those included. */
export type Stretch = { first?: Day | null; last?: Day } | 'ahead';

type PackedMovement = [
  Day,
  string,
  Movement['type'],
  Movement['subtype'],
  number,
  number,
  number,
  number,
  Day | null,
  MovementLine[],
  Movement['subtypeDetail'],
];

interface Row {
  source_id: string;
  id: string;
  name: string | null;
  email: string | null;
  bucket: string;
  scheduled: string | null;
  movements: string | null;
}

const EPOCH = `date '1970-01-01'`;

/** Each selected customer's flows. With a first day, a flow's `mrrAfter` counts only from then. */
export async function* namedFlows(
  context: ReportContext,
  stretch: Stretch,
): AsyncGenerator<CustomerNames & { whole: Flow[] }> {
  const cut = flowCutter(context, 'with own lines');
  const { first = null, last = Infinity } = stretch === 'ahead' ? {} : stretch;
  for await (const row of context.tx.stream<Row>(...queryFor(context, stretch))) {
    const { source_id: sourceId, id, name, email, bucket } = row;
    const refolded = context.past?.movementsOf(sourceId, id);
    const actual =
      refolded?.filter(({ day }) => day >= (first ?? day) && day <= last) ??
      (JSON.parse(row.movements ?? '[]') as PackedMovement[]).map(unpack);
    const scheduled = stretch === 'ahead' ? (JSON.parse(row.scheduled ?? '[]') as Movement[]) : [];
    const whole = cut([...actual, ...scheduled], sourceId, bucket)?.whole;
    if (whole) yield { sourceId, id, name, email, whole };
  }
}

function queryFor(context: ReportContext, stretch: Stretch): [string, unknown[]] {
  const parameters = new Parameters();
  const { first = null, last = undefined } = stretch === 'ahead' ? {} : stretch;
  const inRange = allOf([
    first !== null && `day >= ${parameters.add(formatDay(first))}`,
    last !== undefined && `day <= ${parameters.add(formatDay(last))}`,
  ]);
  // Lateral for a few customers, and grouped for many: either would be slow for the other.
  const few = stretch === 'ahead' || context.selection.filters.some(({ name }) => name === 'customer');
  const packed = `json_agg(json_build_array(day - ${EPOCH}, currency, type, subtype, mrr_change, mrr_after, quantity_change,
    customer_count_change, known_day - ${EPOCH}, lines::json, subtype_detail) ORDER BY day, currency)::text AS movements`;
  const join = few
    ? `LATERAL (SELECT ${packed} FROM movements WHERE customer_id = customers.id AND source_id = customers.source_id AND ${inRange}) own ON true`
    : `(SELECT customer_id AS id, source_id, ${packed} FROM movements WHERE ${inRange} GROUP BY 1, 2) own USING (id, source_id)`;
  const sql = `
    SELECT source_id, id, name, email, bucket, scheduled, movements
    FROM ${selectedCustomers(context, parameters, stretch === 'ahead' ? 'scheduled IS NOT NULL' : undefined)} ${context.past ? 'LEFT' : ''} JOIN ${join}`;
  return [sql, parameters.values];
}

function unpack([
  day,
  currency,
  type,
  subtype,
  mrrChange,
  mrrAfter,
  quantityChange,
  customerCountChange,
  knownDay,
  lines,
  subtypeDetail,
]: PackedMovement): Movement {
  return {
    day,
    currency,
    type,
    subtype,
    subtypeDetail,
    mrrChange,
    mrrAfter,
    quantityChange,
    customerCountChange,
    knownDay,
    holds: holdsOf(lines),
    lines,
  };
}
