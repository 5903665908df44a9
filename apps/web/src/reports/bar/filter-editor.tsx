import { useState } from 'react';
import { useRead } from '../../api/reads';
import { NOT_SET } from '../../format/words';
import { CheckGroup, type Option, SelectField, TextField } from '../../forms/fields';
import { Form } from '../../forms/form';
import type { FormValues } from '../../forms/form-values';
import { Dialog } from '../../ui/dialog';
import { Loaded } from '../../ui/loaded';
import { useSetParameters } from '../../ui/use-parameter';
import { useView } from '../view';
import { REGIONS, useDimensions, valueLabel } from './dimensions';
import { type Condition, readFilter, writeFilter } from './filter-text';

const TESTS: Condition['test'][] = ['is', 'is not', 'is set', 'is not set'];
const MOST_OFFERED = 100;

export function FilterEditor({ initial, onClose }: { initial: string; onClose: () => void }) {
  const { filters } = useView();
  const setParameters = useSetParameters();
  const [dimension, setDimension] = useState(initial);
  const current = filters[dimension] ? readFilter(filters[dimension]) : null;
  const [test, setTest] = useState(current?.test ?? 'is');
  const takesValues = test === 'is' || test === 'is not';

  function apply(form: FormValues) {
    const values = [...form.choices('values'), form.text('other')].filter(Boolean);
    if (takesValues && values.length === 0) throw new Error('Choose at least one value.');
    setParameters({ [dimension]: writeFilter({ test, values }) });
    onClose();
  }
  return (
    <Dialog title="Filter" onClose={onClose}>
      <Form submitLabel="Apply" onSubmit={apply}>
        <div className="field-row">
          <SelectField
            label="Filter by"
            options={useDimensions()}
            value={dimension}
            onChange={({ target }) => setDimension(target.value)}
          />
          <SelectField
            label="Test"
            options={TESTS.map((one) => [one, one])}
            value={test}
            onChange={({ target }) => setTest(target.value as Condition['test'])}
          />
        </div>
        {takesValues && <Values key={dimension} dimension={dimension} chosen={current?.values ?? []} />}
      </Form>
    </Dialog>
  );
}

/** Offers the values that have ever had MRR, the largest first. */
function Values({ dimension, chosen }: { dimension: string; chosen: string[] }) {
  const query = useRead('/reports/mrr', { query: { date: 'all', interval: 'year', breakdown: dimension } });
  return (
    <>
      <Loaded query={query}>
        {({ result }) => {
          const parts = Object.entries(result.at(-1)?.breakdown ?? {})
            .filter(([key]) => key !== NOT_SET)
            .sort(([, a], [, b]) => b.total_mrr - a.total_mrr)
            .slice(0, MOST_OFFERED);
          const labels = new Map(parts.map(([key, { label }]) => [key, label]));
          const keys = new Set([...(dimension === 'region' ? REGIONS : labels).keys(), ...chosen]);
          const options = [...keys].map((key): Option => [key, valueLabel(dimension, key, labels.get(key))]);
          return <CheckGroup label="Values" name="values" options={options} initial={chosen} />;
        }}
      </Loaded>
      <TextField label="Another value" name="other" />
    </>
  );
}
