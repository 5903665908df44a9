import type { Schemas } from '../api/client';
import { type Query, read } from '../api/reads';
import { customerIfAny } from '../customers/customer-link';
import { formatCount, plural } from '../format/numbers';
import type { FormValues } from '../forms/form-values';
import { PreviewButton } from '../forms/preview-button';
import { useSession } from '../session/session';
import { buttons, change } from '../tables/columns';
import { Table } from '../tables/table';
import { DetailsButton } from '../ui/details-button';
import { Notice, Warnings } from '../ui/notice';
import { differenceColumns } from './difference-columns';
import { formatMonth } from './months';

type Month = Schemas['PreviewedMonth'];

const CUSTOMERS_NAMED = 25;

/** For the form of the MRR settings. */
export function RulePreview({ rulesIn }: { rulesIn: (form: FormValues) => Query<'/reports/rule-preview'> }) {
  if (!useSession().can('reports.read')) return null;
  const load = (form: FormValues) =>
    read('/reports/rule-preview', { query: { ...rulesIn(form), limit: CUSTOMERS_NAMED } });
  return (
    <PreviewButton label="Preview the effect on history" load={load}>
      {(preview) => <Effect preview={preview} />}
    </PreviewButton>
  );
}

function Effect({ preview: { result, currency, warnings } }: { preview: Schemas['RulePreview'] }) {
  // Customers' changes may cancel out in a month's total.
  const changed = result.filter(({ customers_changed }) => customers_changed > 0).reverse();
  if (changed.length === 0)
    return <Notice tone="info">These rules would change no month’s closing MRR.</Notice>;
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
