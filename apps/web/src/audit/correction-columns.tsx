import { api, type Schemas } from '../api/client';
import { CustomerLink } from '../customers/customer-link';
import { formatDay, formatInstant } from '../format/dates';
import { formatMoney } from '../format/numbers';
import { Action } from '../forms/action';
import { TextField } from '../forms/fields';
import type { FormValues } from '../forms/form-values';
import { buttons, type Column, instant, prose, text } from '../tables/columns';

export type Correction = Schemas['CorrectionView'];

function effectOf(correction: Correction): string {
  switch (correction.type) {
    case 'merge':
      return `Merge ${correction.customer_id} into ${correction.into_customer_id}`;
    case 'exclude_customer':
      return `Exclude customer ${correction.customer_id}`;
    case 'exclude_invoice':
      return `Exclude invoice ${correction.invoice_number ?? correction.invoice_id}`;
    case 'set_mrr': {
      const { subscription_id, mrr = 0, currency = '', from, until } = correction;
      const days = `from ${formatDay(from)}${until ? ` until ${formatDay(until)}` : ''}`;
      return `Set ${subscription_id ? `subscription ${subscription_id}` : 'the subscription'} to ${formatMoney(mrr, currency)} a month ${days}`;
    }
  }
}

function Effect({ correction }: { correction: Correction }) {
  const { customer_id, into_customer_id, into_data_source } = correction;
  if (into_customer_id === undefined) return effectOf(correction);
  return (
    <span className="sentence">
      Merge {customer_id} into <CustomerLink id={into_customer_id} source={into_data_source} />
    </span>
  );
}

function Undo({ correction }: { correction: Correction }) {
  const undo = (form: FormValues) =>
    api.DELETE('/corrections/{id}', {
      params: { path: { id: correction.id }, query: { reason: form.optional('reason') } },
    });
  return (
    <Action
      needs="corrections.write"
      label="Undo"
      title={`Undo: ${effectOf(correction)}`}
      warning="Every report is restated without this correction, past months too."
      run={undo}
      done="Correction undone"
    >
      <TextField label="Reason" name="reason" maxLength={1000} hint="Optional" />
    </Action>
  );
}

const undoingOf = ({ undone_at, undone_by, undo_reason }: Correction) =>
  undone_at && `${formatInstant(undone_at)} by ${undone_by?.name}${undo_reason ? `: ${undo_reason}` : ''}`;

export const CORRECTION_COLUMNS: Column<Correction>[] = [
  { ...prose('Correction', effectOf), show: (row) => <Effect correction={row} /> },
  prose('Reason', (row) => row.reason),
  text('By', (row) => row.author.name),
  instant('Made', (row) => row.created_at),
  { ...prose('Undone', undoingOf), isNeededFor: (row) => row.undone_at !== null },
  buttons((row) => row.undone_at === null && <Undo correction={row} />),
];
