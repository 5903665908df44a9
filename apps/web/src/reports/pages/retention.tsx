import type { Schemas } from '../../api/client';
import { useRead } from '../../api/reads';
import { COLORS } from '../../charts/palette';
import { formatDay, formatPeriod } from '../../format/dates';
import { plural } from '../../format/numbers';
import { NOT_SET } from '../../format/words';
import { count, money, percent, text } from '../../tables/columns';
import { Table } from '../../tables/table';
import { Card, Page } from '../../ui/layout';
import { Loaded } from '../../ui/loaded';
import { Picker } from '../../ui/picker';
import { useParameter } from '../../ui/use-parameter';
import { filterForKey } from '../bar/filter-text';
import { ViewBar } from '../bar/view-bar';
import { Customers } from '../drill/lists';
import { useDrill } from '../drill/use-drill';
import { CHURN_RATES, followedBetween } from '../mrr-measures';
import type { Measure } from '../timeline/lines';
import { Timeline } from '../timeline/timeline';
import { useView } from '../view';

type Period = Omit<Schemas['RetentionPeriodPart'], 'label'>;

const drill: Measure<Period>['drill'] = (scope, { baseline_date, date }) =>
  followedBetween(scope, baseline_date, date);

const RETENTION: Measure<Period>[] = [
  {
    label: 'Net revenue retention',
    unit: 'percent',
    of: (p) => p.nrr,
    plot: { as: 'line', color: COLORS.green },
    drill,
  },
  {
    label: 'Gross revenue retention',
    unit: 'percent',
    of: (p) => p.grr,
    plot: { as: 'line', color: COLORS.amber },
    drill,
  },
  {
    label: 'Customer retention',
    unit: 'percent',
    of: (p) => p.customer_retention_rate,
    plot: { as: 'line', color: COLORS.indigo },
    drill,
  },
  { label: 'Their MRR at the start', unit: 'money', of: (p) => p.baseline_mrr, drill },
  { label: 'Their MRR at the end', unit: 'money', of: (p) => p.target_mrr, drill },
  { label: 'Customers at the start', unit: 'count', of: (p) => p.cohort_customers, drill },
  { label: 'Customers kept', unit: 'count', of: (p) => p.retained_customers, drill },
];

export default function Retention() {
  const { timeline, interval } = useView();
  const [months, setMonths] = useParameter('months', '12');
  const mrr = useRead('/reports/mrr', { query: timeline });
  const retention = useRead('/reports/retention', {
    query: { ...timeline, trailing_months: Number(months) },
  });
  const span = plural(Number(months), 'month');
  return (
    <Page title="Churn and retention">
      <ViewBar />
      <Timeline
        title="Churn"
        note={`Of those who were customers when each ${interval} began. Net churn below zero is growth.`}
        query={mrr}
        measures={CHURN_RATES}
        withTable
      />
      <Timeline
        title="Retention"
        note={`What the customers of ${span} earlier still pay.`}
        query={retention}
        measures={RETENTION}
        headingOf={({ date }) => (interval === 'week' ? formatDay(date) : formatPeriod(date, interval))}
        empty={`There was no customer ${span} before these dates. Try a shorter span.`}
        actions={
          <Picker
            label="Span"
            value={months}
            onChange={setMonths}
            options={[1, 3, 6, 12, 24].map((one) => [String(one), `Over ${plural(one, 'month')}`])}
          />
        }
        withTable
      />
      <ChurnReasons />
    </Page>
  );
}

function ChurnReasons() {
  const { selection, date } = useView();
  const query = useRead('/reports/churn-reasons-summary', { query: { ...selection, date } });
  const [drillDialog, openDrill] = useDrill();
  const wordsOf = ({ reason }: Schemas['ChurnReason']) => reason ?? 'No reason given';
  function open(row: Schemas['ChurnReason']) {
    const title = `Former customers: ${wordsOf(row)}`;
    openDrill(
      title,
      <>
        <p className="note">Everyone who left for this reason, on any date, and has not come back.</p>
        <Customers
          name={title}
          query={{
            ...selection,
            status: 'canceled',
            cancel_reason: filterForKey(row.reason ?? NOT_SET),
            sort: 'cancel_date',
          }}
        />
      </>,
    );
  }
  return (
    <Card title="Why customers cancel">
      <Loaded query={query}>
        {({ reasons, currency }) => (
          <Table<Schemas['ChurnReason']>
            name="Cancellation reasons"
            rows={reasons}
            empty="Nobody cancelled in these dates and filters."
            columns={[
              text('Reason', wordsOf, (row) => (
                <button className="link name" onClick={() => open(row)}>
                  {wordsOf(row)}
                </button>
              )),
              count('Cancellations', (row) => row.count),
              percent('Share', (row) => row.percent),
              money('MRR lost', (row) => row.mrr, currency),
            ]}
          />
        )}
      </Loaded>
      {drillDialog}
    </Card>
  );
}
