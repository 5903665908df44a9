import { useState } from 'react';
import { formatInstant } from '../format/dates';
import type { Option } from '../forms/fields';
import { InstantDialog } from '../forms/instant-dialog';
import { Picker } from '../ui/picker';
import { type ClosedMonth, formatMonth } from './months';

const CHOOSE = 'choose';
const DAY_MS = 86_400_000;
const DAYS_BACK = new Map([
  ['Since 24 hours ago', 1],
  ['Since 7 days ago', 7],
  ['Since 30 days ago', 30],
]);

interface SincePickerProps {
  since: string;
  closed: ClosedMonth[];
  onChange: (instant: string) => void;
}

/** Every choice becomes an instant, so that a shared address keeps its meaning. */
export function SincePicker({ since, closed, onChange }: SincePickerProps) {
  const [isChoosing, setChoosing] = useState(false);
  const closings = new Map(
    closed.map(({ closed_at, month }) => [closed_at, `Since ${formatMonth(month)} was closed`]),
  );
  const chosen: Option[] = closings.has(since)
    ? []
    : [[since, since ? `Since ${formatInstant(since)}` : 'Since…']];
  function pick(value: string) {
    const days = DAYS_BACK.get(value);
    if (value === CHOOSE) setChoosing(true);
    else onChange(days ? new Date(Date.now() - days * DAY_MS).toISOString() : value);
  }
  return (
    <>
      <Picker
        label="Since"
        value={since}
        options={[
          ...chosen,
          ...closings,
          ...[...DAYS_BACK.keys()].map((words): Option => [words, words]),
          [CHOOSE, 'Choose a moment…'],
        ]}
        onChange={pick}
      />
      {isChoosing && (
        <InstantDialog
          title="Choose a moment"
          note="Today’s figures are compared with those that were known then."
          initial={since}
          onChoose={onChange}
          onClose={() => setChoosing(false)}
        />
      )}
    </>
  );
}
