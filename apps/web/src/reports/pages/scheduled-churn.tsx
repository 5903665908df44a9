import type { Schemas } from '../../api/client';
import { listing } from '../../api/listing';
import { useRead } from '../../api/reads';
import { COLORS } from '../../charts/palette';
import { formatMoney } from '../../format/numbers';
import { PagedTable } from '../../tables/paged-table';
import { Card, Page } from '../../ui/layout';
import { Loaded } from '../../ui/loaded';
import { Stat, Stats } from '../../ui/stat';
import { ViewBar } from '../bar/view-bar';
import { movementColumns, scheduled } from '../drill/lists';
import type { Measure } from '../timeline/lines';
import { Timeline } from '../timeline/timeline';
import { useView } from '../view';

const AHEAD: Measure<Schemas['ScheduledPeriod']>[] = [
  {
    label: 'MRR that remains',
    unit: 'money',
    of: (p) => p.total_mrr,
    plot: { as: 'area', color: COLORS.indigo },
    isTotal: true,
  },
  {
    label: 'Churn',
    unit: 'money',
    of: (p) => p.churn,
    plot: { as: 'stack', color: COLORS.red, below: true },
    drill: scheduled('churn'),
    opensAtZero: (p) => p.churn_customers > 0,
  },
  {
    label: 'Contraction',
    unit: 'money',
    of: (p) => p.contraction,
    plot: { as: 'stack', color: COLORS.amber, below: true },
    drill: scheduled('contraction'),
  },
  { label: 'Other scheduled changes', unit: 'money', of: (p) => p.other_changes, isOptional: true },
  { label: 'Customers leaving', unit: 'count', of: (p) => p.churn_customers, drill: scheduled('churn') },
];

export default function ScheduledChurn() {
  const { selection, interval } = useView();
  const ahead = useRead('/reports/churn-scheduled', { query: { ...selection, interval } });
  const summary = useRead('/reports/churn-scheduled-summary', { query: selection });
  const committed = useRead('/reports/cmrr-summary', { query: selection });
  const stat = (label: string, now: number, before: number, currency: string) => (
    <Stat
      label={label}
      value={formatMoney(now, currency)}
      note={`30 days ago: ${formatMoney(before, currency)}`}
    />
  );
  return (
    <Page title="Scheduled churn" note="Cancellations that are announced, and have not yet taken effect">
      <ViewBar without={['dates', 'breakdown']} />
      <Stats>
        <Loaded query={summary} height={104}>
          {({ summary: figures, currency }) =>
            stat('Scheduled to churn', figures.churn_current, figures.churn_30, currency)
          }
        </Loaded>
        <Loaded query={committed} height={104}>
          {({ summary: figures, currency }) =>
            stat('Committed MRR', figures.cmrr_current, figures.cmrr_30, currency)
          }
        </Loaded>
      </Stats>
      <Timeline
        title="The year ahead"
        note="If nothing else changes."
        query={ahead}
        measures={AHEAD}
        height={340}
        withTable
      />
      <Card title="Who is leaving">
        <PagedTable
          name="Scheduled cancellations"
          source={listing('/reports/churn-scheduled-movements', selection)}
          columns={movementColumns}
          empty="No cancellation is scheduled."
        />
      </Card>
    </Page>
  );
}
