import { ListFilter, X } from 'lucide-react';
import { useState } from 'react';
import { api, bodyOf } from '../../api/client';
import { listing, useWholeList } from '../../api/listing';
import { INTERVALS } from '../../format/dates';
import { Action } from '../../forms/action';
import { CURRENCY_OPTIONS, type Option, TextField } from '../../forms/fields';
import type { FormValues } from '../../forms/form-values';
import { useSession } from '../../session/session';
import { useWorkspaceSettings } from '../../session/workspace-settings';
import { Picker } from '../../ui/picker';
import { useSetParameters } from '../../ui/use-parameter';
import { useView } from '../view';
import { DatePicker } from './date-picker';
import { dimensionLabel, isOfLines, isOfMovements, useDimensions, useValueNames } from './dimensions';
import { FilterEditor } from './filter-editor';
import { readFilter } from './filter-text';
import { KnownAtButton, KnownAtNotice } from './known-at';

interface ViewBarProps {
  /** What means nothing on this page. It stays in the address for the next one. */
  without?: ('dates' | 'interval' | 'breakdown')[];
  customersOnly?: boolean;
}

export function ViewBar({ without = [], customersOnly }: ViewBarProps) {
  const { interval, breakdown = '', filters, selection, knownAt } = useView({ customersOnly });
  const set = useSetParameters();
  const [edited, setEdited] = useState<string | null>(null);
  const dimensions = useDimensions().filter(([name]) => !customersOnly || !isOfLines(name));
  const baseCurrency = useWorkspaceSettings().base_currency;
  const segments =
    useWholeList(listing('/data/segments'), useSession().can('segments.read')).data?.rows ?? [];
  // A segment follows to every report, and most refuse a filter on movements.
  const isSegment = Object.keys(filters).length > 0 && !Object.keys(filters).some(isOfMovements);

  return (
    <>
      <div className="view-bar" role="group" aria-label="Dates and filters">
        {!without.includes('dates') && <DatePicker />}
        {!without.includes('interval') && (
          <Picker
            label="Interval"
            value={interval}
            options={INTERVALS.map((one) => [one, `By ${one}`])}
            onChange={(value) => set({ interval: value === 'month' ? '' : value })}
          />
        )}
        <Picker
          label="Currency"
          value={selection.baseCurrency ?? ''}
          options={[
            ['', baseCurrency?.toUpperCase() ?? 'Base currency'],
            ...CURRENCY_OPTIONS.filter(([code]) => code !== baseCurrency),
          ]}
          onChange={(value) => set({ baseCurrency: value })}
        />
        <Picker
          label="Segment"
          value={selection.segment ?? ''}
          options={[['', 'All customers'], ...segments.map(({ id, name }): Option => [id, name])]}
          onChange={(segment) => set({ segment })}
        />
        {!without.includes('breakdown') && (
          <Picker
            label="Breakdown"
            value={breakdown}
            options={[
              ['', 'No breakdown'],
              ...dimensions.map(([name, label]): Option => [name, `By ${label.toLowerCase()}`]),
            ]}
            onChange={(value) => set({ breakdown: value })}
          />
        )}
        <button className="button" onClick={() => setEdited('plan')}>
          <ListFilter /> Filter
        </button>
        <KnownAtButton />
        {Object.entries(filters).map(([name, text]) => (
          <FilterChip
            key={name}
            name={name}
            text={text}
            onEdit={() => setEdited(name)}
            onRemove={() => set({ [name]: '' })}
          />
        ))}
        {isSegment && !selection.segment && !knownAt && <SaveSegment />}
        {edited && <FilterEditor initial={edited} onClose={() => setEdited(null)} />}
      </div>
      <KnownAtNotice />
    </>
  );
}

interface FilterChipProps {
  name: string;
  text: string;
  onEdit: () => void;
  onRemove: () => void;
}

function FilterChip({ name, text, onEdit, onRemove }: FilterChipProps) {
  const nameOf = useValueNames(name);
  const condition = readFilter(text);
  const words = condition ? `${condition.test} ${condition.values.map(nameOf).join(', ')}` : text;
  return (
    <span className="chip">
      <button onClick={onEdit}>
        <strong>{dimensionLabel(name)}</strong> {words}
      </button>
      <button aria-label={`Remove the filter by ${dimensionLabel(name)}`} onClick={onRemove}>
        <X />
      </button>
    </span>
  );
}

function SaveSegment() {
  const { filters } = useView();
  const set = useSetParameters();
  async function save(form: FormValues) {
    const { id } = await bodyOf(api.POST('/data/segments', { body: { name: form.text('name'), filters } }));
    set({ ...Object.fromEntries(Object.keys(filters).map((name) => [name, ''])), segment: id });
  }
  return (
    <Action
      needs="segments.write"
      label="Save as a segment"
      run={save}
      done="Segment saved"
      changes="/data/segments"
    >
      <TextField label="Name" name="name" required />
    </Action>
  );
}
