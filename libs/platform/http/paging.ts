import type { Type } from '@nestjs/common';
import { fieldTypes } from '#domain/records';
import { Field } from './request-fields';
import { Count, Flag, Nested, NULLABLE } from './response-fields';

export const DEFAULT_PAGE_SIZE = 1_000;
export const MAX_PAGE_SIZE = 10_000;

export const pageSize = fieldTypes.wholeNumber(1, MAX_PAGE_SIZE);
export const pageOffset = fieldTypes.wholeNumber(0, Number.MAX_SAFE_INTEGER);

export class ReadQuery {
  @Field(
    fieldTypes.flag,
    'Wait until every write acknowledged before this request is visible; 503 after 60 s',
  )
  consistent?: boolean;
}

export class PageQuery extends ReadQuery {
  @Field(pageSize, `Rows in a page; ${DEFAULT_PAGE_SIZE} by default`)
  limit: number = DEFAULT_PAGE_SIZE;

  @Field(pageOffset, 'Rows to skip')
  offset: number = 0;
}

export class PagePosition {
  @Count('How many rows match, on all pages') count!: number;
  @Count('The page size in force') limit!: number;
  @Count('Rows skipped') offset!: number;
  @Flag('Whether more rows follow this page') has_more!: boolean;
  @Count('The offset of the next page', NULLABLE) next_offset!: number | null;
}

export type Page<Row> = PagePosition & { list: Row[] };

export function pageOf<Row>(
  list: Row[],
  count: number,
  { limit, offset }: Pick<PageQuery, 'limit' | 'offset'>,
): Page<Row> {
  const hasMore = offset + list.length < count;
  return {
    count,
    limit,
    offset,
    has_more: hasMore,
    next_offset: hasMore ? offset + list.length : null,
    list,
  };
}

/** One page of a list that is held whole. */
export function pageWithin<Row>(all: Row[], query: Pick<PageQuery, 'limit' | 'offset'>): Page<Row> {
  return pageOf(all.slice(query.offset, query.offset + query.limit), all.length, query);
}

/** The OpenAPI type of a page of `row`. */
export function PageOf(row: Type): Type {
  class RowPage extends PagePosition {
    @Nested([row]) list!: unknown[];
  }
  return named(RowPage, `${row.name}Page`);
}

/** The OpenAPI type of `{ result }`. */
export function ResultOf(result: Type): Type {
  class Wrapped {
    @Nested(result) result!: unknown;
  }
  return named(Wrapped, `${result.name}Result`);
}

/** OpenAPI tells classes apart by name. */
export function named<Class extends Type>(type: Class, name: string): Class {
  return Object.defineProperty(type, 'name', { value: name });
}
