import type { Schemas } from '../../api/client';
import { listing } from '../../api/listing';
import { useRead } from '../../api/reads';
import { COLORS } from '../../charts/palette';
import { formatCount, formatMoney, formatValue } from '../../format/numbers';
import { PagedTable } from '../../tables/paged-table';
import { Card, Page } from '../../ui/layout';
import { Loaded } from '../../ui/loaded';
import { Stat, Stats } from '../../ui/stat';
import { ViewBar } from '../bar/view-bar';
import { failedColumns, failedPayments } from '../drill/lists';
import type { Measure } from '../timeline/lines';
import { Timeline } from '../timeline/timeline';
import { useView } from '../view';

type Period = Omit<Schemas['FailedPaymentPeriodPart'], 'label'>;

const AMOUNT = { unit: 'money', addsUp: true } as const;
const OUTCOMES: Measure<Period>[] = [
  {
    ...AMOUNT,
    label: 'Still unpaid',
    of: (p) => p.still_unpaid,
    plot: { as: 'stack', color: COLORS.amber },
    drill: failedPayments('still_unpaid'),
  },
  {
    ...AMOUNT,
    label: 'Recovered',
    of: (p) => p.recovered,
    plot: { as: 'stack', color: COLORS.green },
    drill: failedPayments('recovered'),
  },
  {
    ...AMOUNT,
    label: 'Lost',
    of: (p) => p.churned,
    plot: { as: 'stack', color: COLORS.red },
    drill: failedPayments('churned'),
  },
  { ...AMOUNT, label: 'All that failed', of: (p) => p.failed_amount, drill: failedPayments(), isTotal: true },
  { label: 'Failed invoices', unit: 'count', of: (p) => p.failed_invoices, drill: failedPayments() },
  { label: 'Share of invoices', unit: 'percent', of: (p) => p.failed_pct, drill: failedPayments() },
  {
    label: 'Amount recovered',
    unit: 'percent',
    of: (p) => p.recovery_rate,
    drill: failedPayments('recovered'),
  },
];

export default function FailedPayments() {
  const { timeline, selection } = useView();
  const failed = useRead('/reports/cashflow-failed-payments', { query: timeline });
  const summary = useRead('/reports/cashflow-failed-payments-summary', { query: selection });
  return (
    <Page title="Failed payments" note="By the day that they failed, with what has become of them since">
      <ViewBar />
      <Loaded query={summary} height={104}>
        {({ summary: figures, currency }) => {
          const rate = (value: number | null) => formatValue(value, 'percent', currency);
          const before = (value: string) => `${value} by this day last month`;
          return (
            <Stats>
              <Stat
                label="Still unpaid this month"
                value={formatMoney(figures.mtd_still_unpaid, currency)}
                note={before(formatMoney(figures.prev_mtd_still_unpaid, currency))}
              />
              <Stat
                label="Failed invoices this month"
                value={formatCount(figures.mtd_failed_invoices)}
                note={before(formatCount(figures.prev_mtd_failed_invoices))}
              />
              <Stat
                label="Failure rate this month"
                value={rate(figures.mtd_failed_pct)}
                note={`${rate(figures.ytd_failed_pct)} this year`}
              />
              <Stat
                label="Recovered this month"
                value={rate(figures.mtd_recovery_rate)}
                note={`${rate(figures.ytd_recovery_rate)} this year`}
              />
            </Stats>
          );
        }}
      </Loaded>
      <Timeline
        title="What became of them"
        query={failed}
        measures={OUTCOMES}
        empty="No payment failed in these dates and filters."
        withTable
      />
      <Card title="To follow up" note="Failed at any time, and still unpaid">
        <PagedTable
          name="Unpaid invoices"
          source={listing('/reports/cashflow-failed-payments-detail', {
            ...selection,
            date: 'all',
            'selected-type': 'still_unpaid',
          })}
          columns={failedColumns}
          empty="There is nothing to chase."
        />
      </Card>
    </Page>
  );
}
