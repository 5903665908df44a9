import { api, bodyOf, type Schemas } from '../api/client';
import { listing } from '../api/listing';
import { formatDay } from '../format/dates';
import { plural } from '../format/numbers';
import { Action } from '../forms/action';
import { CURRENCY_OPTIONS, SelectField, TextField } from '../forms/fields';
import type { FormValues } from '../forms/form-values';
import { useWorkspaceSettings } from '../session/workspace-settings';
import { buttons, type Column, day, text } from '../tables/columns';
import { PagedTable } from '../tables/paged-table';
import { Card } from '../ui/layout';
import { Warnings } from '../ui/notice';
import { Picker } from '../ui/picker';
import { useParameter } from '../ui/use-parameter';

type Rate = Schemas['FxRate'];

const ORIGINS = [
  ['manual', 'Your own'],
  ['ecb', 'Uploaded from the ECB'],
  ['download', 'Downloaded from the ECB'],
] as const;

function AddRate() {
  const { base_currency } = useWorkspaceSettings();
  const save = (form: FormValues) =>
    api.POST('/settings/fx-rates', {
      body: [
        { date: form.text('date'), from: form.text('from'), to: form.text('to'), rate: form.text('rate') },
      ],
    });
  return (
    <Action
      needs="fx_rates.write"
      label="Add a rate"
      warning="Your own rates replace the ECB’s for all of that pair’s history, so past months are restated."
      run={save}
      done="Rate saved"
      primary
    >
      <div className="field-row">
        <SelectField
          label="From"
          name="from"
          initial={base_currency === 'eur' ? 'usd' : 'eur'}
          options={CURRENCY_OPTIONS}
        />
        <SelectField label="To" name="to" initial={base_currency} options={CURRENCY_OPTIONS} />
      </div>
      <TextField
        label="Rate"
        name="rate"
        inputMode="decimal"
        hint="What one unit of the first buys of the second"
        required
      />
      <TextField label="First day" name="date" type="date" required />
    </Action>
  );
}

function UploadRates() {
  const upload = (form: FormValues) =>
    bodyOf(
      api.POST('/settings/fx-rates/ecb', {
        // The body is the file itself, which the generated types call a string.
        body: '',
        bodySerializer: () => form.file('file'),
        headers: { 'content-type': 'application/octet-stream' },
      }),
    );
  return (
    <Action
      needs="fx_rates.write"
      label="Upload the ECB’s file"
      run={upload}
      reveal={({ counts, warnings }) => (
        <>
          <Warnings of={warnings} />
          <p>
            {plural(counts.inserted, 'rate')} added, {plural(counts.updated, 'rate')} replaced.
          </p>
        </>
      )}
    >
      <TextField
        label="File"
        name="file"
        type="file"
        hint="eurofxref-hist or eurofxref, as ZIP, CSV or XML"
        required
      />
    </Action>
  );
}

function DeleteRate({ rate: { origin, from, to, date } }: { rate: Rate }) {
  return (
    <Action
      needs="fx_rates.delete"
      label="Delete"
      title={`Delete ${from.toUpperCase()} to ${to.toUpperCase()} of ${formatDay(date)}`}
      warning="Reports that used it are restated."
      run={() => api.DELETE('/settings/fx-rates', { params: { query: { origin, from, to, date } } })}
      done="Rate deleted"
    />
  );
}

const COLUMNS: Column<Rate>[] = [
  text('Pair', (row) => `${row.from.toUpperCase()} to ${row.to.toUpperCase()}`),
  day('First day', (row) => row.date),
  { ...text('Rate', (row) => row.rate), kind: 'number' },
  // Downloaded rates serve every workspace.
  buttons((row) => row.origin !== 'download' && <DeleteRate key={row.from + row.to + row.date} rate={row} />),
];

export function ExchangeRates() {
  const [wanted, setOrigin] = useParameter('origin', 'manual');
  const origin = ORIGINS.find(([value]) => value === wanted)?.[0] ?? 'manual';
  return (
    <Card
      title="Exchange rates"
      note="Your own come first, then the ECB’s, then the monthly rates that come with Runrate"
      actions={
        <>
          <Picker label="Origin" value={origin} options={ORIGINS} onChange={setOrigin} />
          <UploadRates />
          <AddRate />
        </>
      }
    >
      <PagedTable
        name="Exchange rates"
        source={listing('/settings/fx-rates', { origin })}
        columns={() => COLUMNS}
        empty="There are none of these."
      />
    </Card>
  );
}
