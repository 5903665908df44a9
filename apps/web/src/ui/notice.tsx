import { CircleAlert, History, Info, TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import { hasStatus } from '../api/failure';

const ICONS = { info: Info, warning: TriangleAlert, error: CircleAlert, past: History };

export function Notice({ tone, children }: { tone: keyof typeof ICONS; children: ReactNode }) {
  const Icon = ICONS[tone];
  return (
    <div className={`notice ${tone}`} role={tone === 'error' ? 'alert' : 'status'}>
      <Icon />
      <div>{children}</div>
    </div>
  );
}

/** What a report left out or estimated. */
export function Warnings({ of }: { of: readonly string[] | undefined }) {
  if (!of?.length) return null;
  return (
    <Notice tone="warning">
      {[...new Set(of)].map((warning) => (
        <p key={warning}>{warning}</p>
      ))}
    </Notice>
  );
}

export function Failure({ error, retry }: { error: Error; retry?: () => void }) {
  const isLimit = hasStatus(error, 429);
  return (
    <Notice tone={isLimit ? 'warning' : 'error'}>
      {isLimit && <strong>A limit has been reached.</strong>}
      <p>{error.message}</p>
      {retry && (
        <button type="button" className="link" onClick={retry}>
          Try again
        </button>
      )}
    </Notice>
  );
}

export const Empty = ({ children }: { children: ReactNode }) => <p className="empty">{children}</p>;
