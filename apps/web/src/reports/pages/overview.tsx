import { lazy, useState } from 'react';
import { useLocation } from 'react-router';
import type { Schemas } from '../../api/client';
import { useRead } from '../../api/reads';
import { ChangedMonthsNotice } from '../../audit/changed-months-notice';
import { concerned, CustomerLink } from '../../customers/customer-link';
import { formatDay, formatPeriod } from '../../format/dates';
import { kindLabel } from '../../format/movements';
import { formatMoney, formatValue, plural } from '../../format/numbers';
import { humanize } from '../../format/words';
import { Badge } from '../../ui/badge';
import { Card, Page } from '../../ui/layout';
import { Loaded } from '../../ui/loaded';
import { Empty } from '../../ui/notice';
import { Stat, Stats } from '../../ui/stat';
import { useCustomerSample } from '../bar/dimensions';
import { ViewBar } from '../bar/view-bar';
import { movements } from '../drill/lists';
import { useDrill } from '../drill/use-drill';
import { CHURN_RATES, MOVEMENTS, MRR, type MrrPeriod, SUBSCRIBERS } from '../mrr-measures';
import { Timeline } from '../timeline/timeline';
import { useView } from '../view';

const Welcome = lazy(() => import('../../sources/welcome'));

const HEADLINES = [
  { name: 'mrr', label: 'MRR', unit: 'money', field: 'total_mrr' },
  { name: 'arr', label: 'ARR', unit: 'money', field: 'total_arr' },
  { name: 'subscribers', label: 'Subscribers', unit: 'count', field: 'total_customers' },
  { name: 'arpa', label: 'ARPA', unit: 'money', field: 'arpa' },
] as const;

export default function Overview() {
  const isBare = useCustomerSample().data?.result.count === 0;
  // An import's outcome stays on the screen when it brings the first customers.
  const { key: visit } = useLocation();
  const [importedAt, setImportedAt] = useState<string>();
  return isBare || importedAt === visit ? <Welcome onStart={() => setImportedAt(visit)} /> : <Figures />;
}

function Figures() {
  const { selection, timeline, knownAt } = useView();
  const summary = useRead('/reports/summary', { query: selection });
  const mrr = useRead('/reports/mrr', { query: timeline });

  return (
    <Page
      title="Overview"
      note={`Choose any ${knownAt ? 'movement' : 'bar or point'} to see the customers behind it`}
    >
      <ViewBar />
      {!knownAt && <ChangedMonthsNotice />}
      <Loaded query={summary} height={140}>
        {({ summary: figures, currency }) => (
          <Stats>
            {HEADLINES.map(({ name, label, unit, field }) => (
              <Stat
                key={name}
                label={label}
                value={formatValue(figures[`${name}_current`], unit, currency)}
                change={figures[`${name}_percentage_change_30`]}
                note={`in 30 days, from ${formatValue(figures[`${name}_30`], unit, currency)}`}
                trend={mrr.data?.result.map((period) => period[field])}
              />
            ))}
          </Stats>
        )}
      </Loaded>
      <div className="columns wide-first">
        <Timeline title="MRR and its movements" query={mrr} measures={MRR} height={380} />
        {mrr.data && <LatestPeriod report={mrr.data} />}
      </div>
      <div className="columns">
        <Timeline title="Subscribers" query={mrr} measures={SUBSCRIBERS} />
        <Timeline title="Churn" query={mrr} measures={CHURN_RATES} />
      </div>
      {!knownAt && <LatestActivity />}
    </Page>
  );
}

function LatestPeriod({ report: { result, currency } }: { report: Schemas['MrrTimeline'] }) {
  const { selection, interval } = useView();
  const [drillDialog, openDrill] = useDrill();
  const period: MrrPeriod | undefined = result.at(-1);
  if (!period) return null;
  const heading = formatPeriod(period.date, interval);
  const largest = Math.max(1, ...MOVEMENTS.map(({ type }) => Math.abs(period[type])));
  function open(type: string) {
    const title = `${humanize(type)}, ${heading}`;
    openDrill(title, movements(type)({ title, selection, interval, day: period?.date ?? '' }));
  }
  const total = (label: string, amount: number, signed = false) => (
    <li className="spread sum">
      <span>{label}</span>
      <strong>{formatMoney(amount, currency, signed)}</strong>
    </li>
  );
  return (
    <Card title={heading} note="From the opening MRR to the closing">
      <ul className="bridge">
        {total('Opening MRR', period.total_mrr - period.mrr_diff - period.fx_adjustment)}
        {MOVEMENTS.map(({ type, color }) => (
          <li key={type}>
            <button onClick={() => open(type)}>
              <span className="spread">
                <span>
                  {humanize(type)} <small>{plural(period[`${type}_customers`], 'customer')}</small>
                </span>
                <span>{formatMoney(period[type], currency, true)}</span>
              </span>
              <i style={{ width: `${(Math.abs(period[type]) / largest) * 100}%`, background: color }} />
            </button>
          </li>
        ))}
        {period.fx_adjustment !== 0 && total('Exchange rates', period.fx_adjustment, true)}
        {total('Closing MRR', period.total_mrr)}
      </ul>
      {drillDialog}
    </Card>
  );
}

function LatestActivity() {
  const query = useRead('/reports/latest-activity', { query: { ...useView().selection, limit: 10 } });
  return (
    <Card title="Latest activity" note="Changes of MRR and failed payments in the last 30 days">
      <Loaded query={query}>
        {({ result, currency }) =>
          result.length === 0 ? (
            <Empty>Nothing has happened in the last 30 days.</Empty>
          ) : (
            <ul className="feed">
              {result.map((event, place) => (
                <li key={place}>
                  <span>
                    <CustomerLink {...concerned(event)} />
                    <small>
                      {[formatDay(event.date), event.subtype_detail && kindLabel(event.subtype_detail)]
                        .filter(Boolean)
                        .join(' · ')}
                    </small>
                  </span>
                  <Badge of={event.type} />
                  <strong>
                    {formatMoney(event.amount_base_currency, currency, event.source === 'movement')}
                  </strong>
                </li>
              ))}
            </ul>
          )
        }
      </Loaded>
    </Card>
  );
}
