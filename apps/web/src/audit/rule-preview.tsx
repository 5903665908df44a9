import type { Schemas } from '../api/client';
import { type Query, read, useRead } from '../api/reads';
import { customerIfAny } from '../customers/customer-link';
import { formatCount, plural } from '../format/numbers';
import type { FormValues } from '../forms/form-values';
import { PreviewButton } from '../forms/preview-button';
import { useSession } from '../session/session';
import { buttons, change } from '../tables/columns';
import { Table } from '../tables/table';
import { DetailsButton } from '../ui/details-button';
import { Loaded } from '../ui/loaded';
import { Notice, Warnings } from '../ui/notice';
import { differenceColumns } from './difference-columns';
import { formatMonth } from './months';

type Month = Schemas['PreviewedMonth'];
type Settings = Schemas['WorkspaceSettings'];

const CUSTOMERS_NAMED = 25;

const NO_EFFECT = <Notice tone="info">These rules would change no month’s closing MRR.</Notice>;

/** Null if none of the changes decides movements. */
function queryFor(changes: Settings): Query<'/reports/rule-preview'> | null {
  const rules = Object.entries(changes)
    .filter(([name]) => name !== 'base_currency' && name !== 'first_day_of_week')
    // The client would leave a null out of the query, and it means never.
    .map(([name, value]) => [name, value ?? 'null'] as const);
  return rules.length === 0 ? null : { ...Object.fromEntries(rules), limit: CUSTOMERS_NAMED };
}

/** For the form of the MRR settings. */
export function RulePreview({ changesIn }: { changesIn: (form: FormValues) => Settings }) {
  if (!useSession().can('reports.read')) return null;
  async function load(form: FormValues) {
    const query = queryFor(changesIn(form));
    return query && (await read('/reports/rule-preview', { query }));
  }
  return (
    <PreviewButton label="Preview the effect on history" load={load}>
      {(preview) => (preview ? <Effect preview={preview} /> : NO_EFFECT)}
    </PreviewButton>
  );
}

/** For changes that are already chosen. */
export function EffectOf({ changes }: { changes: Settings }) {
  const query = queryFor(changes) ?? undefined;
  const preview = useRead('/reports/rule-preview', { query }, { enabled: Boolean(query), live: true });
  return query ? <Loaded query={preview}>{(loaded) => <Effect preview={loaded} />}</Loaded> : NO_EFFECT;
}

function Effect({ preview: { result, currency, warnings } }: { preview: Schemas['RulePreview'] }) {
  // Customers' changes may cancel out in a month's total.
  const changed = result.filter(({ customers_changed }) => customers_changed > 0).reverse();
  if (changed.length === 0) return NO_EFFECT;
  return (
    <>
      <Warnings of={warnings} />
      <Notice tone="info">
        {formatCount(changed.length)} of {plural(result.length, 'month')} would change. Nothing is saved yet.
      </Notice>
      <Table<Month>
        name="Effect on MRR"
        rows={changed}
        empty=""
        columns={[
          ...differenceColumns<Month>('Saved rules', 'These rules', currency),
          buttons((row) => (
            <DetailsButton
              label={plural(row.customers_changed, 'customer')}
              title={`Who would differ in ${formatMonth(row.month)}`}
            >
              <Customers month={row} currency={currency} />
            </DetailsButton>
          )),
        ]}
      />
    </>
  );
}

function Customers({
  month: { customers, customers_changed },
  currency,
}: {
  month: Month;
  currency: string;
}) {
  return (
    <>
      {customers_changed > customers.length && (
        <p className="note">
          The {customers.length} largest of {formatCount(customers_changed)}.
        </p>
      )}
      <Table<Schemas['PreviewedCustomer']>
        name="Customers who would differ"
        rows={customers}
        empty="Nobody."
        columns={[customerIfAny(), change('Difference', (row) => row.difference, currency)]}
      />
    </>
  );
}
