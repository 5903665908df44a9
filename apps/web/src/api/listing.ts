import { useQuery } from '@tanstack/react-query';
import { type Answer, type Query, read, type ReadParameters, type ReadPath } from './reads';

export interface Page<Row> {
  rows: Row[];
  /** Billing's lists do not say. */
  count: number | null;
  next: string | null;
  /** Of the converted amounts, in a report. */
  currency: string;
  warnings: string[];
}

/** A list that can be read a page at a time, whether by offset or by cursor. */
export interface Listing<Row> {
  key: [route: string, parameters: unknown];
  load: (position: string | null, limit: number) => Promise<Page<Row>>;
}

export type RowOf<Path extends ReadPath> =
  Answer<Path> extends { result: { list: (infer Row)[] } }
    ? Row
    : Answer<Path> extends { data: (infer Row)[] }
      ? Row
      : never;

type ListBody<Row> =
  | { data: Row[]; nextCursor: string | null }
  | {
      result: { list: Row[]; count: number; next_offset: number | null };
      currency?: string;
      warnings?: string[];
    };

const LARGEST_PAGE = 10_000;

export function listing<Path extends ReadPath>(
  route: Path,
  query?: Query<Path>,
  path?: ReadParameters<Path>['path'],
): Listing<RowOf<Path>> {
  const positionName = /^\/(api\/v1|account\/billing)\//.test(route) ? 'cursor' : 'offset';
  return {
    key: [route, { query, path }],
    async load(position, limit) {
      const paged = { ...query, limit, [positionName]: position ?? undefined } as Query<Path>;
      const body = (await read(route, { query: paged, path })) as ListBody<RowOf<Path>>;
      if ('data' in body)
        return { rows: body.data, count: null, next: body.nextCursor, currency: '', warnings: [] };
      const { result, currency = '', warnings = [] } = body;
      return {
        rows: result.list,
        count: result.count,
        next: result.next_offset?.toString() ?? null,
        currency,
        warnings,
      };
    },
  };
}

export async function loadWhole<Row>({ load }: Listing<Row>): Promise<Page<Row>> {
  const whole = await load(null, LARGEST_PAGE);
  while (whole.next !== null) {
    const { rows, next } = await load(whole.next, LARGEST_PAGE);
    Object.assign(whole, { rows: whole.rows.concat(rows), next });
  }
  return whole;
}

export function useWholeList<Row>(source: Listing<Row>, enabled = true) {
  return useQuery({ queryKey: [...source.key, 'whole'], queryFn: () => loadWhole(source), enabled });
}
