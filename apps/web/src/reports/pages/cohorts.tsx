import type { CSSProperties } from 'react';
import type { Schemas } from '../../api/client';
import { listing } from '../../api/listing';
import { useRead } from '../../api/reads';
import { addDays, formatPeriod, type Interval, periodEndAfter } from '../../format/dates';
import {
  exportValue,
  formatCount,
  formatMoney,
  formatPercent,
  formatValue,
  NO_VALUE,
} from '../../format/numbers';
import { humanize } from '../../format/words';
import { withUnit } from '../../tables/columns';
import { csvText } from '../../tables/csv';
import { ExportButton } from '../../tables/export-button';
import { PagedTable } from '../../tables/paged-table';
import { Scroller } from '../../tables/table';
import { Card, Page } from '../../ui/layout';
import { Loaded } from '../../ui/loaded';
import { Empty } from '../../ui/notice';
import { Picker } from '../../ui/picker';
import { useParameter } from '../../ui/use-parameter';
import { valueLabel } from '../bar/dimensions';
import { ViewBar } from '../bar/view-bar';
import { Followed } from '../drill/followed';
import { movementColumns } from '../drill/lists';
import { partParameters } from '../drill/scope';
import { useDrill } from '../drill/use-drill';
import { useView } from '../view';

type Cohort = Schemas['CohortRow'];

const FIGURES = [
  { field: 'mrr_retention', label: 'Net MRR retention', unit: 'percent', shade: 'mrr_retention' },
  { field: 'customer_retention', label: 'Customer retention', unit: 'percent', shade: 'customer_retention' },
  { field: 'mrr_churn', label: 'Net MRR churn', unit: 'percent', shade: 'mrr_retention' },
  { field: 'customer_churn', label: 'Customer churn', unit: 'percent', shade: 'customer_retention' },
  { field: 'mrr_retained', label: 'MRR kept', unit: 'money', shade: 'mrr_retention' },
  { field: 'customers_retained', label: 'Customers kept', unit: 'count', shade: 'customer_retention' },
] as const;
type Figure = (typeof FIGURES)[number];

export default function Cohorts() {
  const view = useView();
  // The API has no daily cohorts.
  const interval = view.interval === 'day' ? 'week' : view.interval;
  const [field, setField] = useParameter('figure', FIGURES[0].field);
  const figure = FIGURES.find((one) => one.field === field) ?? FIGURES[0];
  const query = useRead('/reports/cohort', { query: { ...view.timeline, interval } });
  return (
    <Page title="Cohorts" note={`Customers by the ${interval} of their first payment, followed over time`}>
      <ViewBar />
      <Card
        title={figure.label}
        note={`At the end of each ${interval}, or today. ${humanize(interval)} 0 is the cohort's own. Stronger colour means more is kept.`}
        actions={
          <Picker
            label="Figure"
            value={figure.field}
            onChange={setField}
            options={FIGURES.map((one) => [one.field, one.label])}
          />
        }
      >
        <Loaded query={query} height={400}>
          {({ result, currency, breakdown }) =>
            'list' in result && result.list.some(({ initial_customers }) => initial_customers > 0) ? (
              <HeatMap
                cohorts={result.list}
                figure={figure}
                currency={currency}
                interval={interval}
                breakdown={breakdown}
              />
            ) : (
              <Empty>Nobody made a first payment in these dates and filters.</Empty>
            )
          }
        </Loaded>
      </Card>
    </Page>
  );
}

interface HeatMapProps {
  /** The last is all of them together, weighted by size. */
  cohorts: Cohort[];
  figure: Figure;
  currency: string;
  interval: Interval;
  breakdown: string | undefined;
}

function HeatMap({ cohorts, figure, currency, interval, breakdown }: HeatMapProps) {
  const { selection, date, knownAt } = useView();
  // Following a cohort's members takes lists that cannot look back.
  const canOpen = !knownAt || breakdown !== undefined;
  const [drillDialog, openDrill] = useDrill();
  const average = cohorts.at(-1);
  const ages = Array.from(
    { length: Math.max(...cohorts.map(({ periods }) => periods.length)) },
    (_, age) => age,
  );
  const shades = cohorts.flatMap(({ periods }) => periods.flatMap((state) => state[figure.shade] ?? []));
  const lowest = shades.reduce((a, b) => Math.min(a, b), 99);
  // One cohort that has tripled must not wash out the rest.
  const highest = Math.min(
    130,
    shades.reduce((a, b) => Math.max(a, b), 100),
  );

  function nameOf(cohort: Cohort): string {
    const key = cohort.cohort_group;
    if (cohort === average) return 'All cohorts';
    if (breakdown) return valueLabel(breakdown, key, cohort.label);
    return formatPeriod(interval === 'week' ? addDays(key, -6) : key, interval);
  }
  function open(cohort: Cohort, age: number) {
    const key = cohort.cohort_group;
    if (breakdown) {
      // Its members started at different times, so no one day lies behind the cell.
      const name = `First payments, ${nameOf(cohort)}`;
      const parameters = {
        ...partParameters({ selection, part: { dimension: breakdown, key } }),
        date,
        'selected-type': 'new',
      };
      return openDrill(
        name,
        <PagedTable
          name={name}
          source={listing('/reports/movement-table', parameters)}
          columns={movementColumns}
          empty="Nobody."
        />,
      );
    }
    const name = `The cohort of ${nameOf(cohort)}, ${interval} ${age}`;
    // Filters pick the members, and then all of their MRR is followed.
    const end = { baseCurrency: currency, date: periodEndAfter(key, interval, age) };
    openDrill(
      name,
      <Followed name={name} start={{ newIn: { ...selection, interval, 'selected-date': key } }} end={end} />,
    );
  }
  function cell(cohort: Cohort, age: number) {
    const state = cohort.periods[age];
    const [value, shade] = [state?.[figure.field] ?? null, state?.[figure.shade] ?? null];
    if (value === null || shade === null) return <td key={age}>{state && NO_VALUE}</td>;
    const text =
      figure.unit === 'percent' ? formatPercent(value, 1) : formatValue(value, figure.unit, currency);
    const heat = { '--heat': Math.min(1, (shade - lowest) / (highest - lowest)) } as CSSProperties;
    return (
      <td key={age} className="heat" style={heat}>
        {cohort === average || !canOpen ? text : <button onClick={() => open(cohort, age)}>{text}</button>}
      </td>
    );
  }
  const records = () => [
    [
      'Cohort',
      'Customers',
      withUnit('First MRR', 'money', currency),
      ...ages.map((age) => withUnit(`${humanize(interval)} ${age}`, figure.unit, currency)),
    ],
    ...cohorts.map((cohort) => [
      csvText(nameOf(cohort)),
      String(cohort.initial_customers),
      exportValue(cohort.initial_mrr, 'money', currency),
      ...ages.map((age) => exportValue(cohort.periods[age]?.[figure.field] ?? null, figure.unit, currency)),
    ]),
  ];

  return (
    <>
      <Scroller name={figure.label}>
        <table className="matrix heat-map" aria-label={figure.label}>
          <thead>
            <tr>
              {['Cohort', 'Customers', 'First MRR', ...ages].map((heading) => (
                <th key={heading} scope="col">
                  {heading === 0 ? `${humanize(interval)} 0` : heading}
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {cohorts.map((cohort) => (
              <tr
                key={nameOf(cohort) + cohort.cohort_group}
                className={cohort === average ? 'total' : undefined}
              >
                <th scope="row">{nameOf(cohort)}</th>
                <td>{formatCount(cohort.initial_customers)}</td>
                <td>{formatMoney(cohort.initial_mrr, currency)}</td>
                {ages.map((age) => cell(cohort, age))}
              </tr>
            ))}
          </tbody>
        </table>
      </Scroller>
      <div className="actions">
        <ExportButton name={`Cohorts, ${figure.label}`} records={records} />
      </div>
      {drillDialog}
    </>
  );
}
