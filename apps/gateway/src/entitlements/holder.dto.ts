import type { Holder } from '#platform/entitlements';
import {
  DEFAULT_PAGE_SIZE,
  Field,
  invalidRequest,
  NULLABLE,
  pageOffset,
  pageSize,
  Text,
} from '#platform/http';
import { fieldTypes } from '#domain/records';

export const MAX_QUANTITY = 1e12;

export class HolderFields {
  @Field(fieldTypes.label, 'Any id of your choosing; it needs no creating') customer_id?: string;
  @Field(fieldTypes.label, 'A namespace, instead of its customer') namespace_id?: string;
  @Field(fieldTypes.label, 'A user, whose packages are their tier. It counts only without the other two')
  user_id?: string;
}

export class HolderQuery extends HolderFields {
  @Field(fieldTypes.flag, 'Has no effect: these answers are never stale') consistent?: boolean;
}

export class HolderPageQuery extends HolderQuery {
  @Field(pageSize, `Rows in a page; ${DEFAULT_PAGE_SIZE} by default`) limit: number = DEFAULT_PAGE_SIZE;
  @Field(pageOffset, 'Rows to skip') offset: number = 0;
}

export class HolderIds {
  @Text('One of these three is set', NULLABLE) customer_id!: string | null;
  @Text('One of these three is set', NULLABLE) namespace_id!: string | null;
  @Text('One of these three is set', NULLABLE) user_id!: string | null;
}

export function optionalHolder({ namespace_id, customer_id, user_id }: HolderFields): Holder | null {
  if (namespace_id !== undefined) return `namespace:${namespace_id}`;
  if (customer_id !== undefined) return `customer:${customer_id}`;
  return user_id === undefined ? null : `user:${user_id}`;
}

export function holderIn(fields: HolderFields): Holder {
  const holder = optionalHolder(fields);
  if (holder === null) throw invalidRequest('customer_id is required, or else namespace_id or user_id');
  return holder;
}

export function dateOf(instantMs: number | null | undefined): Date | null {
  return instantMs === null || instantMs === undefined ? null : new Date(instantMs);
}

/** The part of a listing that keeps a table to the holder whom the query names, if any. */
export function ofHolder(table: string, query: HolderFields): { from: string; parameters: unknown[] } {
  const holder = optionalHolder(query);
  return holder === null
    ? { from: table, parameters: [] }
    : { from: `${table} WHERE holder = $1`, parameters: [holder] };
}
