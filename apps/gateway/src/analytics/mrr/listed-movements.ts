import type { DayRange } from '../engine/date-range';
import { isTyped } from './movement-view';
import type { Listed } from './movement-list';
import { namedFlows, type Stretch } from './named-flows';
import type { ReportContext } from '../engine/report-context';
import type { DetailQuery } from '../engine/report-query';

type DatesQuery = Pick<DetailQuery, 'date' | 'selected-date'>;

/** The selected movements that have happened on these days, with their lines, in no order. */
export function pastMovements(context: ReportContext, days: DayRange): Promise<Listed[]> {
  return list(context, days);
}

/** The selected movements that are settled and still ahead, likewise: all of them, unless `query` names dates. */
export async function scheduledMovements(context: ReportContext, query: DatesQuery = {}): Promise<Listed[]> {
  const listed = await list(context, 'ahead');
  const { first, last } = daysAhead(context, query) ?? { first: null, last: Infinity };
  return listed.filter(({ flow }) => flow.isAhead && flow.day >= (first ?? flow.day) && flow.day <= last);
}

/** The request's dates, if it names any ahead. Scripts send one past range to every report, which can select nothing here. */
export function daysAhead({ days, today }: ReportContext, query: DatesQuery): DayRange | null {
  return query['selected-date'] !== undefined || (query.date && days.last > today) ? days : null;
}

async function list(context: ReportContext, stretch: Stretch): Promise<Listed[]> {
  const listed: Listed[] = [];
  for await (const { sourceId, id, name, email, whole } of namedFlows(context, stretch)) {
    const customer = { sourceId, id, name, email };
    for (const flow of whole) if (isTyped(flow)) listed.push({ customer, flow });
  }
  return listed;
}
