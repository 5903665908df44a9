import type { UseQueryResult } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { shortWaitSeconds } from '../api/failure';
import { plural } from '../format/numbers';
import { Failure, Notice, Warnings } from './notice';

export function Loading({ height = 120 }: { height?: number }) {
  return <div className="skeleton" style={{ height }} role="status" aria-label="Loading" />;
}

interface LoadedProps<Data> {
  query: UseQueryResult<Data>;
  /** Of the placeholder, so that the page does not jump. */
  height?: number;
  children: (data: Data) => ReactNode;
}

/** An answer with its warnings, or the wait for it, or its failure. Old figures never stand in for new ones. */
export function Loaded<Data>({ query, height, children }: LoadedProps<Data>) {
  if (query.isError) return <Failure error={query.error} retry={() => void query.refetch()} />;
  const waitSeconds = shortWaitSeconds(query.failureReason);
  if (waitSeconds !== null) {
    return (
      <Notice tone="info">
        This workspace has used its requests for this minute. This will load by itself within{' '}
        {plural(waitSeconds, 'second')}.
      </Notice>
    );
  }
  if (query.isPending) return <Loading height={height} />;
  return (
    <>
      <Warnings of={(query.data as { warnings?: string[] } | null)?.warnings} />
      {children(query.data)}
    </>
  );
}
