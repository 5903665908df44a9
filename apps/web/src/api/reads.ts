import { QueryClient, useQuery } from '@tanstack/react-query';
import { api, followsWrite } from './client';
import { shortWaitSeconds } from './failure';
import type { paths } from './schema';

export type ReadPath = {
  [Path in keyof paths]: paths[Path] extends { get: object } ? Path : never;
}[keyof paths];
export type Answer<Path extends ReadPath> = paths[Path]['get'] extends {
  responses: { 200: { content: { 'application/json': infer Body } } };
}
  ? Body
  : never;
export type Query<Path extends ReadPath> = NonNullable<paths[Path]['get']['parameters']['query']>;

export interface ReadParameters<Path extends ReadPath> {
  query?: Query<Path>;
  path?: paths[Path]['get']['parameters']['path'];
}

/** A limited package allows 30 reports a minute, so an answer is reused, and only a 429 is tried again. */
export const queryClient = new QueryClient({
  defaultOptions: {
    queries: {
      staleTime: 5 * 60_000,
      gcTime: 15 * 60_000,
      networkMode: 'always',
      retry: (failures, error) => failures < 3 && shortWaitSeconds(error) !== null,
      retryDelay: (_, error) => (shortWaitSeconds(error) ?? 1) * 1000,
    },
  },
});

/** These are answered from what the projector has made of the writes so far. */
const TRAILING_ROUTES = /^\/(reports|customers|plans|closed-months|set-aside|api\/v1\/revenue-metrics)/;

type UntypedGet = (path: string, init: { params: object }) => Promise<{ data: unknown }>;

export async function read<Path extends ReadPath>(
  route: Path,
  { query, path }: ReadParameters<Path> = {},
): Promise<Answer<Path>> {
  const consistency = TRAILING_ROUTES.test(route) && followsWrite();
  const params = { path, query: { ...query, ...(consistency && { consistent: true }) } };
  return (await (api.GET as UntypedGet)(route, { params })).data as Answer<Path>;
}

interface ReadOptions<Body> {
  enabled?: boolean;
  /** Milliseconds until the next look, or false once there is nothing to wait for. */
  poll?: (latest: Body | undefined) => number | false;
  /** For what changes by itself: it is read again each time that it is shown. */
  live?: boolean;
}

export function useRead<Path extends ReadPath>(
  route: Path,
  parameters: ReadParameters<Path> = {},
  { enabled = true, poll, live }: ReadOptions<Answer<Path>> = {},
) {
  return useQuery<Answer<Path>>({
    queryKey: [route, parameters],
    queryFn: () => read(route, parameters),
    enabled,
    refetchInterval: ({ state }) => state.status !== 'error' && (poll?.(state.data) ?? false),
    ...(live && { staleTime: 0 }),
  });
}

/** What is on the screen is read again. The rest is forgotten, or its next page would open with the old figures. */
export function refreshReads(routePrefix = '/'): Promise<void> {
  const predicate = ({ queryKey: [route] }: { queryKey: readonly unknown[] }) =>
    String(route).startsWith(routePrefix) && route !== '/account/permissions';
  queryClient.removeQueries({ predicate, type: 'inactive' });
  return queryClient.invalidateQueries({ predicate });
}
