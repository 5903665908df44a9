import type { Schemas } from '../api/client';
import { listing } from '../api/listing';
import { type Query, useRead } from '../api/reads';
import { customerIfAny } from '../customers/customer-link';
import { formatCount, formatMoney } from '../format/numbers';
import { asBilled, type Column, money, prose, text } from '../tables/columns';
import { PagedTable } from '../tables/paged-table';
import { Card } from '../ui/layout';
import { Loaded } from '../ui/loaded';
import { Picker } from '../ui/picker';
import { Stat, Stats } from '../ui/stat';
import { useParameter } from '../ui/use-parameter';

type Kind = NonNullable<Query<'/reports/data-health'>['kind']>;

const LABELS: Record<Kind, string> = {
  duplicate: 'Suspected duplicate',
  overlap: 'Overlapping periods',
  period_mismatch: 'Period unlike its plan',
  unusual_amount: 'Unusual amount',
  missing_rate: 'No exchange rate',
  overdue_renewal: 'Overdue renewal',
};
const KINDS = Object.keys(LABELS) as Kind[];

const columns = (currency: string): Column<Schemas['LikelyMistake']>[] => [
  customerIfAny(),
  text('Kind', (row) => LABELS[row.kind]),
  money('MRR at stake', (row) => row.mrr_at_stake_base_currency, currency),
  asBilled((row) => row.mrr_at_stake, currency),
  prose('Finding', (row) => row.description),
];

export function DataHealth() {
  const [wanted, setKind] = useParameter('kind');
  const kind = KINDS.find((one) => one === wanted);
  const totals = useRead('/reports/data-health', { query: { limit: 1 } });
  return (
    <>
      <Loaded query={totals} height={104}>
        {({ summary, currency }) => (
          <Stats>
            {KINDS.map((one) => {
              const { count = 0, mrr_at_stake = 0 } = summary.find((found) => found.kind === one) ?? {};
              // Without a rate, the amount cannot be given in this currency.
              const stake =
                one === 'missing_rate'
                  ? 'Left out of all reports'
                  : `${formatMoney(mrr_at_stake, currency)} at stake`;
              return (
                <Stat
                  key={one}
                  label={LABELS[one]}
                  value={formatCount(count)}
                  note={count > 0 ? stake : 'None found'}
                />
              );
            })}
          </Stats>
        )}
      </Loaded>
      <Card
        title="Likely mistakes"
        note="The largest first. Mend one at its source, or correct it on the customer’s page."
        actions={
          <Picker
            label="Kind"
            value={kind ?? ''}
            options={[['', 'Every kind'], ...Object.entries(LABELS)]}
            onChange={setKind}
          />
        }
      >
        <PagedTable
          name="Likely mistakes"
          source={listing('/reports/data-health', { kind })}
          columns={columns}
          empty="Nothing looks wrong."
        />
      </Card>
    </>
  );
}
