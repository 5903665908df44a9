import { addMonths, formatDay, Periods } from '#domain/calendar';
import { groupBy } from '#domain/collections';
import { Amount, Count, Nested, Text } from '#platform/http';
import { exactTotal, totalsAfter } from '#domain/metrics';
import { exactAmount } from '#domain/money';
import { presenceChangeOf } from '#domain/mrr';
import { defineReport } from '../../engine/define-report';
import { daysAhead, scheduledMovements } from '../../mrr/listed-movements';
import type { Listed } from '../../mrr/movement-list';
import { loadTallies } from '../../mrr/mrr-series';
import { indexesIn, periodRange } from '../../engine/period-range';
import { type ReportContext, ReportEnvelope } from '../../engine/report-context';
import { ReportQuery } from '../../engine/report-query';
import { CHURN_BY_FREQUENCY, churnFrequencyOf, isCancellationLoss } from '../../mrr/scheduled-churn';

class ScheduledPeriod {
  @Text("The period's first day") date!: string;
  @Amount('From customers who will stop paying; negative') churn!: number;
  @Count('How many will') churn_customers!: number;
  @Amount('From customers who will still pay for something else; negative') contraction!: number;
  @Count('How many will') contraction_customers!: number;
  @Amount('churn + contraction') mrr_diff!: number;
  @Count('Minus churn_customers') customers_diff!: number;
  @Amount('Scheduled movements that are no cancellations, such as lines issued in advance')
  other_changes!: number;
  @Amount("MRR at the period's end, if nothing else changes") total_mrr!: number;
  @Amount('Twelve times that') total_arr!: number;
  @Count('Customers paying then') total_customers!: number;
}
for (const column of CHURN_BY_FREQUENCY) {
  Amount('The part of mrr_diff on plans of this interval')(ScheduledPeriod.prototype, column);
  Count('Its customers')(ScheduledPeriod.prototype, `${column}_customers`);
}

class ScheduledChurnReport extends ReportEnvelope {
  @Nested([ScheduledPeriod]) result!: ScheduledPeriod[];
}

export const churnScheduled = defineReport({
  name: 'churn-scheduled',
  summary:
    'MRR that is cancelled and has not yet ended, by the period in which it will; the next 12 months by default',
  query: ReportQuery,
  body: ScheduledChurnReport,
  async run(context, query) {
    const { periods, today, selection } = context;
    selection.refuse('movement', 'scheduled churn');
    const days = daysAhead(context, query) ?? { first: today, last: addMonths(today, 12) };
    const range = periodRange({ ...context, today: days.last }, { days: { first: today, last: days.last } });
    const { whole } = await loadTallies(context, new Periods('day'), { first: today, last: today });
    const current = totalsAfter(whole, today);
    let [mrr, customers] = [exactTotal(current.mrr), Number(current.customers)];

    const byPeriod = groupBy(await scheduledMovements(context), ({ flow }) => periods.indexOf(flow.day));
    const rows = indexesIn(range).map((index) => {
      const scheduled = byPeriod.get(index) ?? [];
      const losses = lossesOf(
        context,
        scheduled.filter(({ flow }) => isCancellationLoss(flow)),
      );
      mrr += valueOf(scheduled);
      customers += scheduled.reduce((sum, { flow }) => sum + customerChangeOf(context, flow), 0);
      return {
        date: formatDay(periods.firstDay(index)),
        ...losses,
        other_changes: valueOf(scheduled) - losses.mrr_diff,
        total_mrr: mrr,
        total_arr: exactAmount(mrr * 12, 'The yearly recurring revenue'),
        total_customers: customers,
      };
    });
    return { result: rows.slice(Math.max(0, periods.indexOf(days.first ?? today) - range.first)) };
  },
});

/** Under a filter on lines, a customer counts while they have such a line. */
function customerChangeOf({ selection }: ReportContext, flow: Listed['flow']): number {
  return selection.namesOf('line').length === 0
    ? flow.customerCountChange
    : Math.sign(presenceChangeOf(flow));
}

function lossesOf(context: ReportContext, losses: Listed[]) {
  const [churn, contraction] = [
    losses.filter(({ flow }) => flow.type === 'churn'),
    losses.filter(({ flow }) => flow.type !== 'churn'),
  ];
  const byFrequency = groupBy(losses, (listed) => churnFrequencyOf(context, listed));
  const frequencyColumns = CHURN_BY_FREQUENCY.flatMap((column): [string, number][] => [
    [column, valueOf(byFrequency.get(column) ?? [])],
    [`${column}_customers`, customersIn(byFrequency.get(column) ?? [])],
  ]);
  return {
    churn: valueOf(churn),
    churn_customers: customersIn(churn),
    contraction: valueOf(contraction),
    contraction_customers: customersIn(contraction),
    mrr_diff: valueOf(losses),
    customers_diff: 0 - customersIn(churn),
    ...Object.fromEntries(frequencyColumns),
  };
}

function valueOf(listed: Listed[]): number {
  return listed.reduce((sum, { flow }) => exactAmount(sum + flow.value, 'Scheduled MRR'), 0);
}

function customersIn(listed: Listed[]): number {
  return new Set(listed.map(({ customer }) => customer)).size;
}
