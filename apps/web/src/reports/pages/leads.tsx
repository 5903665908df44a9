import { useState } from 'react';
import type { Schemas } from '../../api/client';
import { useRead } from '../../api/reads';
import { Chart } from '../../charts/chart';
import { COLORS } from '../../charts/palette';
import { formatCount } from '../../format/numbers';
import { count, percent, text } from '../../tables/columns';
import { Table } from '../../tables/table';
import { Card, Page, Switch } from '../../ui/layout';
import { Loaded } from '../../ui/loaded';
import { Empty } from '../../ui/notice';
import { Stat, Stats } from '../../ui/stat';
import { ViewBar } from '../bar/view-bar';
import { Converted } from '../drill/converted';
import { atStage } from '../drill/lists';
import { useDrill } from '../drill/use-drill';
import type { Measure } from '../timeline/lines';
import { CHART_OR_TABLE, type Shown, Timeline } from '../timeline/timeline';
import { useView } from '../view';

type Period = Omit<Schemas['LeadPeriodPart'], 'label'>;
type Bucket = Schemas['ConversionDays'];

const COUNT = { unit: 'count', addsUp: true } as const;
const STAGES: Measure<Period>[] = [
  {
    ...COUNT,
    label: 'Leads',
    of: (p) => p.leads,
    plot: { as: 'bar', color: COLORS.blue },
    drill: atStage('lead'),
  },
  {
    ...COUNT,
    label: 'Trials',
    of: (p) => p.trials,
    plot: { as: 'bar', color: COLORS.indigo },
    drill: atStage('trials'),
  },
  {
    ...COUNT,
    label: 'Conversions',
    of: (p) => p.conversions,
    plot: { as: 'bar', color: COLORS.green },
    drill: atStage('converted'),
  },
];

const RATES: Measure<Period>[] = [
  {
    label: 'Trial to paid',
    unit: 'percent',
    of: (p) => p.trial_to_paid_rate,
    plot: { as: 'line', color: COLORS.green },
    drill: atStage('trials'),
  },
  {
    label: 'Lead to trial',
    unit: 'percent',
    of: (p) => p.lead_to_trial_rate,
    plot: { as: 'line', color: COLORS.blue },
    drill: atStage('lead'),
  },
  {
    label: 'Lead to paid',
    unit: 'percent',
    of: (p) => p.lead_to_paid_rate,
    plot: { as: 'line', color: COLORS.indigo },
    drill: atStage('lead'),
  },
  { label: 'Days from lead to paid', unit: 'count', of: (p) => p.lead_to_paid_days, drill: atStage('lead') },
  {
    label: 'Days from trial to paid',
    unit: 'count',
    of: (p) => p.trial_to_paid_days,
    drill: atStage('trials'),
  },
];

const HEADLINES = [
  { stage: 'leads', label: 'Leads', days: 30 },
  { stage: 'trials', label: 'Trials', days: 30 },
  { stage: 'leads', label: 'Leads', days: 365 },
  { stage: 'trials', label: 'Trials', days: 365 },
] as const;

export default function Leads() {
  const { timeline, selection } = useView({ customersOnly: true });
  const leads = useRead('/reports/leads', { query: timeline });
  const summary = useRead('/reports/leads-summary', { query: selection });
  return (
    <Page title="Leads and trials">
      <ViewBar customersOnly />
      <Loaded query={summary} height={104}>
        {({ summary: figures }) => (
          <Stats>
            {HEADLINES.map(({ stage, label, days }) => (
              <Stat
                key={stage + days}
                label={`${label}, last ${days} days`}
                value={formatCount(figures[`${stage}_${days}`])}
                change={figures[`${stage}_percentage_change_${days}`]}
                note={
                  figures[`${stage}_percentage_change_${days}`] === null
                    ? `None in the ${days} before`
                    : `on the ${days} before`
                }
              />
            ))}
          </Stats>
        )}
      </Loaded>
      <Timeline title="From lead to customer" query={leads} measures={STAGES} withTable />
      <div className="columns">
        <Timeline
          title="Conversion rates"
          note="Recent ones can still rise."
          query={leads}
          measures={RATES}
        />
        <TimeToConvert />
      </div>
    </Page>
  );
}

function bucketName({ days, max_days }: Bucket): string {
  if (max_days === null) return `${days}+ days`;
  return max_days === 0 ? 'Same day' : `${days}–${max_days} days`;
}

function TimeToConvert() {
  const { selection, date } = useView();
  const query = useRead('/reports/leads-days', { query: { ...selection, date } });
  const [shown, setShown] = useState<Shown>('chart');
  const [drillDialog, openDrill] = useDrill();
  const open = (bucket?: Bucket) =>
    bucket &&
    openDrill(
      `Converted: ${bucketName(bucket)}`,
      <Converted bucket={bucket} selection={selection} date={date} />,
    );
  const title = 'Time to convert';
  return (
    <Card
      title={title}
      note="From lead to first payment."
      actions={
        <Switch label={`Show ${title} as`} options={CHART_OR_TABLE} value={shown} onChange={setShown} />
      }
    >
      <Loaded query={query} height={280}>
        {({ result }) => {
          if (!result.some((bucket) => bucket.count > 0))
            return <Empty>No lead of these dates has converted.</Empty>;
          const series = { name: 'Customers', unit: 'count', as: 'bar', color: COLORS.indigo } as const;
          return shown === 'chart' ? (
            <Chart
              label={title}
              categories={result.map(bucketName)}
              series={[{ ...series, values: result.map((bucket) => bucket.count) }]}
              currency=""
              height={280}
              onPick={(_, place) => open(result[place])}
            />
          ) : (
            <Table<Bucket>
              name={title}
              rows={result}
              empty=""
              columns={[
                text('Time', bucketName, (row) => (
                  <button className="link" onClick={() => open(row)}>
                    {bucketName(row)}
                  </button>
                )),
                count('Customers', (row) => row.count),
                percent('Share', (row) => row.percent),
              ]}
            />
          );
        }}
      </Loaded>
      {drillDialog}
    </Card>
  );
}
