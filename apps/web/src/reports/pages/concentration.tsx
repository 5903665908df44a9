import { useNavigate } from 'react-router';
import type { Schemas } from '../../api/client';
import { listing } from '../../api/listing';
import { useRead } from '../../api/reads';
import { Chart } from '../../charts/chart';
import { COLORS } from '../../charts/palette';
import { useCustomerAddress } from '../../customers/customer-link';
import { formatMoney, formatValue, plural } from '../../format/numbers';
import { PagedTable } from '../../tables/paged-table';
import { Table } from '../../tables/table';
import { Card, Page } from '../../ui/layout';
import { Loaded } from '../../ui/loaded';
import { Empty } from '../../ui/notice';
import { SearchBox } from '../../ui/search-box';
import { Stat, Stats } from '../../ui/stat';
import { useParameter } from '../../ui/use-parameter';
import { ViewBar } from '../bar/view-bar';
import { rankedColumns } from '../drill/lists';
import { useDrill } from '../drill/use-drill';
import { type Selection, useView } from '../view';

const SHARES = [
  ['top_1', 'Largest customer'],
  ['top_10', 'Top 10'],
  ['top_100', 'Top 100'],
] as const;

export default function Concentration() {
  const { selection, date } = useView();
  const [search, setSearch] = useParameter('q');
  const parameters = { ...selection, date };
  const query = useRead('/reports/customer-concentration', { query: { ...parameters, limit: 10 } });
  return (
    <Page
      title="Concentration"
      note="How much MRR rests on a few customers, today or at the end of the dates"
    >
      <ViewBar without={['interval', 'breakdown']} />
      <Loaded query={query} height={500}>
        {(report) => <Shares report={report} parameters={parameters} />}
      </Loaded>
      <Card
        title="Customers by MRR"
        actions={
          <SearchBox label="Search customers" value={search} onChange={(text) => setSearch(text, true)} />
        }
      >
        <PagedTable
          name="Customers by MRR"
          source={listing('/reports/customer-concentration', { ...parameters, q: search || undefined })}
          columns={rankedColumns}
          empty="No paying customer matches."
        />
      </Card>
    </Page>
  );
}

function Shares({ report, parameters }: { report: Schemas['ConcentrationReport']; parameters: Selection }) {
  const { currency, result } = report;
  const { concentration, summary, pareto, list } = result;
  const navigate = useNavigate();
  const addressOf = useCustomerAddress();
  const [drillDialog, openDrill] = useDrill();
  function open(place: number) {
    const [one, point] = [list[place], pareto[place]];
    if (one) return void navigate(addressOf(one.id, one.data_source));
    const offset = pareto.slice(0, place).reduce((sum, { count = 1 }) => sum + count, 0);
    const name = `Ranks ${point?.rank}`;
    openDrill(name, <Ranks name={name} parameters={parameters} offset={offset} count={point?.count ?? 1} />);
  }
  return (
    <>
      <Stats>
        {SHARES.map(([share, label]) => (
          <Stat
            key={share}
            label={label}
            value={formatValue(concentration[share].pct, 'percent', currency)}
            note={`${formatMoney(concentration[share].mrr, currency)} of ${formatMoney(summary.total_mrr, currency)}`}
          />
        ))}
        <Stat
          label="Median MRR"
          value={formatValue(summary.median_mrr, 'money', currency)}
          note={`of ${plural(summary.total_customers, 'paying customer')}`}
        />
      </Stats>
      <Card title="The ten largest, then the rest by rank">
        {pareto.length === 0 ? (
          <Empty>Nobody pays in these dates and filters.</Empty>
        ) : (
          <Chart
            label="Concentration"
            categories={pareto.map(({ rank, name, id }) => name ?? id ?? `Ranks ${rank}`)}
            series={[
              {
                name: 'MRR',
                unit: 'money',
                as: 'bar',
                color: COLORS.indigo,
                values: pareto.map(({ mrr }) => mrr),
              },
              {
                name: 'Running share',
                unit: 'percent',
                as: 'line',
                color: COLORS.amber,
                values: pareto.map(({ cumulative_pct }) => cumulative_pct),
              },
            ]}
            currency={currency}
            height={320}
            ranks={pareto.map(({ rank }) => String(rank))}
            onPick={(_, place) => open(place)}
          />
        )}
        {drillDialog}
      </Card>
    </>
  );
}

const LARGEST_GROUP = 10_000;

function Ranks({
  name,
  parameters,
  offset,
  count,
}: {
  name: string;
  parameters: Selection;
  offset: number;
  count: number;
}) {
  const query = useRead('/reports/customer-concentration', {
    query: { ...parameters, offset, limit: Math.min(count, LARGEST_GROUP) },
  });
  return (
    <Loaded query={query}>
      {({ result, currency }) => (
        <>
          {count > LARGEST_GROUP && (
            <p className="note">The first {plural(LARGEST_GROUP, 'customer')} of this group.</p>
          )}
          <Table name={name} rows={result.list} columns={rankedColumns(currency)} empty="Nobody." />
        </>
      )}
    </Loaded>
  );
}
