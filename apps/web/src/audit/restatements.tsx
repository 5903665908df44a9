import type { Schemas } from '../api/client';
import { useRead } from '../api/reads';
import { customerIfAny } from '../customers/customer-link';
import { formatInstant } from '../format/dates';
import { formatMoney, plural } from '../format/numbers';
import { badge, buttons, change, prose } from '../tables/columns';
import { Table } from '../tables/table';
import { DetailsButton } from '../ui/details-button';
import { Card, Facts } from '../ui/layout';
import { Loaded } from '../ui/loaded';
import { Empty, Notice } from '../ui/notice';
import { useParameter } from '../ui/use-parameter';
import { differenceColumns } from './difference-columns';
import { formatMonth, useClosedMonths } from './months';
import { SincePicker } from './since-picker';

type Restatement = Schemas['Restatement'];

export function Restatements() {
  const closed = useClosedMonths();
  const [chosen, setSince] = useParameter('since');
  const since = chosen || (closed.data?.rows[0]?.closed_at ?? '');
  return (
    <Card
      title="Restatements"
      note={
        since && `Months that had ended by ${formatInstant(since)}, and whose closing MRR has changed since`
      }
      actions={<SincePicker since={since} closed={closed.data?.rows ?? []} onChange={setSince} />}
    >
      {since ? (
        <RestatedMonths since={since} />
      ) : (
        <Loaded query={closed}>
          {() => <Empty>Choose a moment, to see which past months have changed since then, and why.</Empty>}
        </Loaded>
      )}
    </Card>
  );
}

function RestatedMonths({ since }: { since: string }) {
  return (
    <Loaded query={useRead('/reports/restatements', { query: { since } }, { live: true })} height={200}>
      {({ result, currency }) => (
        <>
          {result.length > 0 && result.every(({ before }) => before === 0) && (
            <Notice tone="info">
              These months had no MRR then. Invoices that were imported later count as late.
            </Notice>
          )}
          <Table<Restatement>
            name="Restatements"
            rows={[...result].reverse()}
            empty="No month has changed since then."
            columns={[
              ...differenceColumns<Restatement>('MRR then', 'MRR now', currency),
              badge('Status', (row) => (row.closed ? 'closed' : 'not_closed')),
              buttons((row) => (
                <DetailsButton
                  label={plural(row.causes.length, 'cause')}
                  title={`Why ${formatMonth(row.month)} changed`}
                >
                  <Causes restatement={row} currency={currency} />
                </DetailsButton>
              )),
            ]}
          />
        </>
      )}
    </Loaded>
  );
}

function Causes({ restatement, currency }: { restatement: Restatement; currency: string }) {
  const { month, before, after, difference, causes } = restatement;
  return (
    <>
      <Facts
        of={[
          ['MRR then', formatMoney(before, currency)],
          ['MRR now', formatMoney(after, currency)],
          ['Difference', formatMoney(difference, currency, true)],
        ]}
      />
      <Table<Schemas['RestatementCause']>
        name={`Causes, ${formatMonth(month)}`}
        rows={causes}
        empty="There is no cause to name."
        columns={[
          customerIfAny(),
          // Alone, the word would read as the customer's upgrade.
          badge('Cause', (row) => (row.cause === 'upgrade' ? 'runrate_upgrade' : row.cause)),
          change('Amount', (row) => row.amount, currency),
          prose('What happened', (row) => row.description),
        ]}
      />
    </>
  );
}
