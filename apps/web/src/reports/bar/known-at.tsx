import { History } from 'lucide-react';
import { use, useState } from 'react';
import { formatInstant } from '../../format/dates';
import { InstantDialog } from '../../forms/instant-dialog';
import { Notice } from '../../ui/notice';
import { useParameter } from '../../ui/use-parameter';
import { LooksBack } from '../view';

export function KnownAtButton() {
  const [knownAt, setKnownAt] = useParameter('known_at');
  const [isChoosing, setChoosing] = useState(false);
  if (!use(LooksBack)) return null;
  return (
    <>
      <button className={knownAt ? 'button past' : 'button'} onClick={() => setChoosing(true)}>
        <History /> Known at {knownAt && formatInstant(knownAt)}
      </button>
      {isChoosing && (
        <InstantDialog
          title="Look back"
          note="See the figures as they were known at an earlier moment, by the records, rules and exchange rates of that time."
          initial={knownAt}
          onChoose={setKnownAt}
          onClose={() => setChoosing(false)}
        />
      )}
    </>
  );
}

/** While the address names a past instant, says whether this page's figures are of then or of today. */
export function KnownAtNotice() {
  const [knownAt, setKnownAt] = useParameter('known_at');
  const looksBack = use(LooksBack);
  if (!knownAt) return null;
  return (
    <Notice tone={looksBack ? 'past' : 'info'}>
      {looksBack ? (
        <>
          <strong>You are looking at the past:</strong> the figures as they were known on{' '}
          {formatInstant(knownAt)}. Of the lists behind them, only movements open.
        </>
      ) : (
        <>
          <strong>This page shows today’s figures.</strong> Only Overview, MRR and Cohorts can look back to{' '}
          {formatInstant(knownAt)}.
        </>
      )}{' '}
      <button type="button" className="link" onClick={() => setKnownAt('')}>
        {looksBack ? 'Back to today' : 'Stop looking back'}
      </button>
    </Notice>
  );
}
