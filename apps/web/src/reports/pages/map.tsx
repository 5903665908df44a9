import { lazy, Suspense } from 'react';
import type { Schemas } from '../../api/client';
import { useRead } from '../../api/reads';
import { formatValue, type Unit } from '../../format/numbers';
import { countryName } from '../../format/words';
import { figure, text } from '../../tables/columns';
import { Table } from '../../tables/table';
import { Card, Page } from '../../ui/layout';
import { Loaded, Loading } from '../../ui/loaded';
import { Picker } from '../../ui/picker';
import { useParameter } from '../../ui/use-parameter';
import { ViewBar } from '../bar/view-bar';
import type { Scope } from '../drill/scope';
import { subscribersOn } from '../drill/subscribers';
import { useDrill } from '../drill/use-drill';
import { useView } from '../view';

const WorldMap = lazy(() => import('../../charts/world-map'));

type Country = Schemas['CountryFigures'] & { code: string };

interface Figure {
  name: string;
  label: string;
  unit: Unit;
  of: (country: Country) => number | null;
}

/** This report alone gives churn as a fraction. */
const asPercent = (fraction: number | null) =>
  fraction === null ? null : Math.round(fraction * 10_000) / 100;

const MRR: Figure = { name: 'mrr', label: 'MRR', unit: 'money', of: (c) => c.current_mrr };
const FIGURES: Figure[] = [
  MRR,
  { name: 'share', label: 'Share of MRR', unit: 'percent', of: (c) => c.mrr_percent },
  { name: 'subscribers', label: 'Subscribers', unit: 'count', of: (c) => c.subscribers },
  { name: 'arpa', label: 'ARPA', unit: 'money', of: (c) => c.arpa },
  { name: 'ltv', label: 'Lifetime value', unit: 'money', of: (c) => c.ltv },
  { name: 'churn', label: 'Monthly churn', unit: 'percent', of: (c) => asPercent(c.customer_churn_rate) },
  { name: 'leads', label: 'Leads', unit: 'count', of: (c) => c.leads },
  { name: 'conversion', label: 'Trial to paid', unit: 'percent', of: (c) => c.trial_conversion_rate },
  { name: 'failures', label: 'Failed payments', unit: 'percent', of: (c) => c.payment_failure_rate },
];

/** The map covers whole months, and only the server knows which a range such as last-year means. */
function AtLastMonthEnd({
  date,
  scope,
}: {
  date: string;
  scope: Pick<Scope, 'title' | 'selection' | 'part'>;
}) {
  return (
    <Loaded query={useRead('/reports/mrr', { query: { date } })} height={200}>
      {({ result }) => subscribersOn(result.at(-1)?.end_date ?? date, scope)}
    </Loaded>
  );
}

export default function MapPage() {
  const { selection, date } = useView();
  const [name, setName] = useParameter('figure', MRR.name);
  const shown = FIGURES.find((one) => one.name === name) ?? MRR;
  const query = useRead('/reports/map', { query: { ...selection, date } });
  const [drillDialog, openDrill] = useDrill();

  function open(code: string) {
    const title = `Subscribers, ${countryName(code)}`;
    openDrill(
      title,
      <AtLastMonthEnd date={date} scope={{ title, selection, part: { dimension: 'country', key: code } }} />,
    );
  }
  return (
    <Page
      title="Map"
      note="MRR and subscribers at the end of the last month of the dates; the rest over all their months"
    >
      <ViewBar without={['interval', 'breakdown']} />
      <Card
        title={`${shown.label} by country`}
        note="The smallest countries are only in the table."
        actions={
          <Picker
            label="Figure"
            value={shown.name}
            onChange={setName}
            options={FIGURES.map((one) => [one.name, one.label])}
          />
        }
      >
        <Loaded query={query} height={480}>
          {({ result, currency }) => {
            const countries = Object.entries(result.list)
              .map(([code, figures]): Country => ({ code, ...figures }))
              .sort((a, b) => (shown.of(b) ?? -1) - (shown.of(a) ?? -1));
            const values = countries.flatMap((country) => {
              const value = shown.of(country);
              return value === null || country.code.length !== 2 ? [] : [[country.code, value] as const];
            });
            return (
              <>
                <Suspense fallback={<Loading height={480} />}>
                  <WorldMap
                    label={`${shown.label} by country`}
                    values={new Map(values)}
                    show={(value) => formatValue(value, shown.unit, currency)}
                    onPick={open}
                  />
                </Suspense>
                <Table<Country>
                  name="Countries"
                  rows={countries}
                  empty="There is nothing in these dates and filters."
                  columns={[
                    text(
                      'Country',
                      ({ code }) => countryName(code),
                      ({ code }) => (
                        <button className="link" onClick={() => open(code)}>
                          {countryName(code)}
                        </button>
                      ),
                    ),
                    ...FIGURES.map(({ label, unit, of }) => figure(label, unit, of, currency)),
                  ]}
                />
              </>
            );
          }}
        </Loaded>
        {drillDialog}
      </Card>
    </Page>
  );
}
