import { type CashDocument, type DocumentReader, leadingPart, type Part } from '#domain/cash';
import { compareText } from '#domain/collections';
import { Field, MAX_PAGE_SIZE, type Page, pageOf } from '#platform/http';
import type { DayRange } from '../engine/date-range';
import type { ReportContext } from '../engine/report-context';
import { DetailQuery, sortOrder } from '../engine/report-query';
import { detailPage } from '../engine/shapes';
import { type Among, forEachDocument } from './cash-source';
import { type Describe, loadDescriptions } from './descriptions';

export class CashDetailQuery extends DetailQuery {
  @Field(sortOrder, 'By date; latest first by default') order: 'asc' | 'desc' = 'desc';
}

export function isAboutOneCustomer({ selection }: ReportContext): boolean {
  return selection.filters.some(({ name }) => name === 'customer');
}

/** The page that the query asks for. Documents that sort after it are counted and let go. */
export async function documentPage<P extends Part, Row>(
  context: ReportContext,
  query: CashDetailQuery,
  read: DocumentReader<P>,
  viewOf: (document: CashDocument<P>, describe: Describe) => Row,
  among: Among = 'all',
): Promise<Page<Row>> {
  const direction = query.order === 'asc' ? 1 : -1;
  const inOrder = (a: CashDocument<P>, b: CashDocument<P>): number =>
    direction * (a.day - b.day) || breakTie(a, b);
  const needed = query.offset + (query.limit ?? (query.format === 'csv' ? Infinity : MAX_PAGE_SIZE));
  const kept: CashDocument<P>[] = [];
  let count = 0;
  await forEachDocument(context, read, among, daysOf(context, query), (document) => {
    count++;
    if (kept.push(document) >= 2 * needed) kept.sort(inOrder).length = needed;
  });

  const page = detailPage(kept.sort(inOrder), query);
  const describe = await loadDescriptions(context, page.list);
  return pageOf(
    page.list.map((document) => viewOf(document, describe)),
    count,
    page,
  );
}

/** One customer's list is their whole history, unless the query names dates. */
function daysOf(context: ReportContext, query: DetailQuery): DayRange {
  const namesDates = (query.date ?? query['selected-date']) !== undefined;
  return isAboutOneCustomer(context) && !namesDates ? { first: null, last: context.today } : context.days;
}

/** Only rows of one line still tie, and a stable sort keeps those in their order, so pages never overlap. */
function breakTie<P extends Part>(a: CashDocument<P>, b: CashDocument<P>): number {
  return (
    compareText(a.customer.id, b.customer.id) ||
    compareText(a.customer.sourceId, b.customer.sourceId) ||
    compareText(leadingPart(a).line.record.id, leadingPart(b).line.record.id)
  );
}
