import { compareText } from '#domain/collections';
import { Field, Nested, type Page, PageOf } from '#platform/http';
import { fieldTypes } from '#domain/records';
import type { CustomerNames } from './named-flows';
import { movementView, MovementView, type TypedFlow } from './movement-view';
import { type ReportContext, ReportEnvelope } from '../engine/report-context';
import { DetailQuery, sortOrder } from '../engine/report-query';
import { detailPage } from '../engine/shapes';

export interface Listed {
  customer: CustomerNames;
  flow: TypedFlow;
}

const SORTS = {
  date: (a, b) => a.flow.day - b.flow.day,
  mrr_change: (a, b) => a.flow.value - b.flow.value,
  mrr_change_base_currency: (a, b) => a.flow.value - b.flow.value,
  quantity_change: (a, b) => a.flow.quantityChange - b.flow.quantityChange,
  type: (a, b) => compareText(a.flow.type, b.flow.type),
  customer_id: (a, b) => compareText(a.customer.id, b.customer.id),
  customer_name: (a, b) => compareText(nameOf(a.customer), nameOf(b.customer)),
} satisfies Record<string, (a: Listed, b: Listed) => number>;

function nameOf({ name, email }: CustomerNames): string {
  return (name ?? email ?? '').toLowerCase();
}

export class MovementListQuery extends DetailQuery {
  @Field(fieldTypes.keyOf(SORTS), 'date by default') sort: keyof typeof SORTS = 'date';
  @Field(sortOrder, 'Latest first for the past, and soonest first for what is scheduled') order?:
    'asc' | 'desc';
}

export class MovementList extends ReportEnvelope {
  @Nested(PageOf(MovementView)) result!: Page<MovementView>;
}

/** Ties are broken fully, so that pages never overlap. */
export function sortMovements(listed: Listed[], sort: keyof typeof SORTS, order: 'asc' | 'desc'): Listed[] {
  const direction = order === 'asc' ? 1 : -1;
  return listed.sort(
    (a, b) =>
      direction * SORTS[sort](a, b) ||
      SORTS.date(a, b) ||
      SORTS.customer_id(a, b) ||
      compareText(a.customer.sourceId, b.customer.sourceId) ||
      compareText(a.flow.currency, b.flow.currency),
  );
}

/** A single customer's movements come with their lines. */
export function movementPage(
  context: ReportContext,
  listed: Listed[],
  query: MovementListQuery,
  defaultOrder: 'asc' | 'desc',
): Page<MovementView> {
  const withLines = context.selection.filters.some(({ name }) => name === 'customer');
  const page = detailPage(sortMovements(listed, query.sort, query.order ?? defaultOrder), query);
  return {
    ...page,
    list: page.list.map(({ customer, flow }) => movementView(context, customer, flow, withLines)),
  };
}
