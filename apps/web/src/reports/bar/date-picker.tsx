import { useState } from 'react';
import { formatDay } from '../../format/dates';
import { type Option, TextField } from '../../forms/fields';
import { Form } from '../../forms/form';
import type { FormValues } from '../../forms/form-values';
import { Dialog } from '../../ui/dialog';
import { Picker } from '../../ui/picker';
import { useParameter } from '../../ui/use-parameter';
import { DEFAULT_DATES, explicitDays } from '../view';

const CHOOSE = 'choose';
const RANGES: Option[] = [
  ['last-30-days', 'Last 30 days'],
  ['last-3-months', 'Last 3 months'],
  ['last-6-months', 'Last 6 months'],
  [DEFAULT_DATES, 'Last 12 months'],
  ['last-24-months', 'Last 24 months'],
  ['this-month', 'This month'],
  ['last-month', 'Last month'],
  ['ytd', 'This year'],
  ['last-year', 'Last year'],
  ['all', 'All time'],
];

export function DatePicker() {
  const [date, setDate] = useParameter('date', DEFAULT_DATES);
  const [isChoosing, setChoosing] = useState(false);
  const days = explicitDays(date);
  const chosen: Option[] = days
    ? [[date, `${days.first ? formatDay(days.first) : 'Start'} – ${formatDay(days.last)}`]]
    : [];

  function choose(form: FormValues) {
    if (form.text('last') < form.text('first')) throw new Error('The last day must not be before the first.');
    setDate(['first', 'last'].map((name) => form.text(name).replaceAll('-', '')).join('-'));
    setChoosing(false);
  }
  return (
    <>
      <Picker
        label="Dates"
        value={date}
        options={[...RANGES, ...chosen, [CHOOSE, 'Choose days…']]}
        onChange={(value) => (value === CHOOSE ? setChoosing(true) : setDate(value))}
      />
      {isChoosing && (
        <Dialog title="Choose days" onClose={() => setChoosing(false)}>
          <Form submitLabel="Apply" onSubmit={choose}>
            <div className="field-row">
              <TextField label="First day" name="first" type="date" initial={days?.first} required />
              <TextField label="Last day" name="last" type="date" initial={days?.last} required />
            </div>
            <p className="note">Charts show the whole periods that these days touch.</p>
          </Form>
        </Dialog>
      )}
    </>
  );
}
