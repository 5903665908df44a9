import { ArrowDownRight, ArrowUpRight } from 'lucide-react';
import type { ReactNode } from 'react';
import { formatPercent } from '../format/numbers';

interface StatProps {
  label: string;
  value: string;
  /** In percent. */
  change?: number | null;
  lowerIsBetter?: boolean;
  note?: ReactNode;
  trend?: (number | null)[];
}

export const Stats = ({ children }: { children: ReactNode }) => <div className="stats">{children}</div>;

export function Stat({ label, value, change, lowerIsBetter = false, note, trend }: StatProps) {
  return (
    <div className="card stat" role="group" aria-label={label}>
      <span className="note">{label}</span>
      <strong>{value}</strong>
      <small>
        {typeof change === 'number' && <Change percent={change} lowerIsBetter={lowerIsBetter} />} {note}
      </small>
      {trend && <Sparkline values={trend.filter((point) => point !== null)} />}
    </div>
  );
}

function Change({ percent, lowerIsBetter }: { percent: number; lowerIsBetter: boolean }) {
  if (percent === 0) return <span className="change">No change</span>;
  const isUp = percent > 0;
  return (
    <span className={isUp === lowerIsBetter ? 'change bad' : 'change good'}>
      {isUp ? <ArrowUpRight role="img" aria-label="Up" /> : <ArrowDownRight role="img" aria-label="Down" />}
      {formatPercent(Math.abs(percent))}
    </span>
  );
}

function Sparkline({ values }: { values: number[] }) {
  if (values.length < 2) return null;
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const heightOf = (value: number) => (high === low ? 16 : 28 - ((value - low) / (high - low)) * 26);
  const points = values
    .map((value, place) => `${(place / (values.length - 1)) * 100},${heightOf(value)}`)
    .join(' ');
  return (
    <svg className="sparkline" viewBox="0 0 100 32" preserveAspectRatio="none" aria-hidden>
      <polygon points={`0,32 ${points} 100,32`} />
      <polyline points={points} />
    </svg>
  );
}
