import { Link } from 'react-router';
import { formatMoney, plural } from '../format/numbers';
import { Notice } from '../ui/notice';
import { changesSinceClosing, formatMonth, useClosedMonths } from './months';

const MOST_NAMED = 3;

export function ChangedMonthsNotice() {
  const changed = useClosedMonths().data?.rows.filter(({ notice }) => notice !== null) ?? [];
  if (changed.length === 0) return null;
  return (
    <Notice tone="warning">
      {changed.slice(0, MOST_NAMED).map((closed) => (
        <p key={closed.month}>
          <strong>{formatMonth(closed.month)} has changed since it was closed:</strong> its MRR was{' '}
          {formatMoney(closed.mrr_at_close, closed.currency)}, and is now{' '}
          {formatMoney(closed.mrr, closed.currency)}.{' '}
          {closed.upgrade_difference !== 0 &&
            `An upgrade of Runrate corrected it by ${formatMoney(closed.upgrade_difference, closed.currency, true)}. `}
          <Link to={changesSinceClosing(closed)}>See why</Link>
        </p>
      ))}
      {changed.length > MOST_NAMED && (
        <Link to="/app/audit/months">And {plural(changed.length - MOST_NAMED, 'earlier month')}</Link>
      )}
    </Notice>
  );
}
