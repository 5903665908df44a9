import type { Schemas } from '../../api/client';
import { listing } from '../../api/listing';
import { useRead } from '../../api/reads';
import { COLORS } from '../../charts/palette';
import { formatMoney, plural } from '../../format/numbers';
import { PagedTable } from '../../tables/paged-table';
import { Card, Page } from '../../ui/layout';
import { Loaded } from '../../ui/loaded';
import { Stat, Stats } from '../../ui/stat';
import { ViewBar } from '../bar/view-bar';
import { paymentColumns, TRANSACTION_LABELS, transactions } from '../drill/lists';
import type { Measure } from '../timeline/lines';
import { Timeline } from '../timeline/timeline';
import { useView } from '../view';

type Period = Omit<Schemas['TransactionPeriodPart'], 'label'>;

const KINDS = [
  ['month_sub', COLORS.green],
  ['year_sub', COLORS.mint],
  ['week_sub', COLORS.teal],
  ['day_sub', COLORS.teal],
  ['one_time', COLORS.blue],
  ['metered', COLORS.purple],
  ['tax', COLORS.grey],
  ['discount', COLORS.amber],
  ['refund', COLORS.red],
  ['fee', COLORS.pink],
  ['fx_loss', COLORS.pink],
] as const;

const AMOUNT = { unit: 'money', addsUp: true } as const;
const CASH: Measure<Period>[] = [
  {
    ...AMOUNT,
    label: 'Net cash',
    of: (p) => p.net_amount,
    plot: { as: 'line', color: COLORS.indigo },
    drill: transactions(),
    isTotal: true,
  },
  ...KINDS.map(([kind, color]): Measure<Period> => ({
    ...AMOUNT,
    label: TRANSACTION_LABELS[kind],
    of: (p) => p[kind],
    plot: { as: 'stack', color },
    drill: transactions(kind),
    isOptional: kind !== 'refund',
  })),
];

const SPANS = [
  ['mtd', 'month'],
  ['qtd', 'quarter'],
  ['ytd', 'year'],
] as const;

export default function Cash() {
  const { timeline, selection, date } = useView();
  const cash = useRead('/reports/transactions', { query: timeline });
  const summary = useRead('/reports/transactions-summary', { query: selection });
  const unpaid = useRead('/reports/cashflow-outstanding-unpaid', { query: selection });
  return (
    <Page
      title="Cashflow"
      note="Money on the day that it was paid, with tax, less discounts, refunds and fees"
    >
      <ViewBar />
      <Stats>
        <Loaded query={summary} height={104}>
          {({ summary: figures, currency }) =>
            SPANS.map(([span, period]) => (
              <Stat
                key={span}
                label={`This ${period} so far`}
                value={formatMoney(figures[span], currency)}
                change={figures[`${span}_change_pct`]}
                note={`${formatMoney(figures[`prev_${span}`], currency)} by this day last ${period}`}
              />
            ))
          }
        </Loaded>
        <Loaded query={unpaid} height={104}>
          {({ outstanding, currency }) => (
            <Stat
              label="Owed today"
              value={formatMoney(outstanding.today, currency)}
              note={plural(outstanding.invoice_count, 'invoice')}
            />
          )}
        </Loaded>
      </Stats>
      <Timeline title="Cash in and out" query={cash} measures={CASH} height={340} withTable />
      <Card title="Refunds" note="Each refund in these dates, before tax">
        <PagedTable
          name="Refunds"
          source={listing('/reports/cashflow-refunds-detail', { ...selection, date })}
          columns={paymentColumns<Schemas['PaymentView']>()}
          empty="Nothing was refunded in these dates and filters."
        />
      </Card>
    </Page>
  );
}
