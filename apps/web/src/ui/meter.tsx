import { formatInstant } from '../format/dates';
import { formatCount } from '../format/numbers';

const LEVELS = [
  { from: 100, name: 'full', words: 'Limit reached' },
  { from: 80, name: 'high', words: 'Near the limit' },
  { from: 50, name: 'half', words: 'Half or more used' },
  { from: 0, name: 'low', words: '' },
];

interface MeterProps {
  label: string;
  used: number;
  /** Null for none. */
  limit: number | null;
  resetsAt: string | null;
}

export function Meter({ label, used, limit, resetsAt }: MeterProps) {
  const level = limit === null ? undefined : LEVELS.find(({ from }) => used * 100 >= from * limit);
  const reading =
    limit === null ? `${formatCount(used)}, no limit` : `${formatCount(used)} of ${formatCount(limit)}`;
  return (
    <div className="meter" data-level={level?.name}>
      <p className="spread">
        <strong>{label}</strong>
        <span>{reading}</span>
      </p>
      {limit !== null && (
        <div
          role="meter"
          aria-label={label}
          aria-valuenow={Math.min(used, limit)}
          aria-valuemax={limit}
          aria-valuetext={reading}
        >
          <div style={{ width: `${used >= limit ? 100 : (used / limit) * 100}%` }} />
        </div>
      )}
      <small>
        {[level?.words, resetsAt && `Resets ${formatInstant(resetsAt)}`].filter(Boolean).join(' · ')}
      </small>
    </div>
  );
}
