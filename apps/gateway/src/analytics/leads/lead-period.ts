import { ApiProperty } from '@nestjs/swagger';
import { groupBy } from '#domain/collections';
import { Count, NULLABLE, OPTIONAL, Ratio, Text } from '#platform/http';
import { type FunnelRow, funnelTimeline, type Journey } from '#domain/metrics';
import { indexesIn, periodRange } from '../engine/period-range';
import type { ReportContext } from '../engine/report-context';
import { type BrokenDown, BrokenDownRow, checkBreakdownSize, withBreakdown } from '../engine/shapes';
import { firstDayOf, loadJourneys } from './journeys';

const CHANGE = 'Its change from the period before, as a percentage of that';
const AT_PACE = "by the period's end, at the pace so far; only in the unfinished period";

class LeadPeriod implements FunnelRow {
  @Text("The period's first day") date!: string;
  @Text("The period's last day") end_date!: string;
  @Count('Customers created in the period') leads!: number;
  @Ratio(CHANGE) leads_percent_change!: number | null;
  @Count('Trials started in the period') trials!: number;
  @Ratio(CHANGE) trials_percent_change!: number | null;
  @Count("The period's leads who have started a trial by now") leads_trialed!: number;
  @Count("The period's leads who have had MRR by now") leads_converted!: number;
  @Count("The period's trials that a customer's first MRR has followed by now") trials_converted!: number;
  @Count('Customers whose first MRR falls in the period, whenever they were created') conversions!: number;
  @Ratio('leads_trialed as a percentage of leads') lead_to_trial_rate!: number | null;
  @Ratio(CHANGE) lead_to_trial_rate_percent_change!: number | null;
  @Ratio('trials_converted as a percentage of trials') trial_to_paid_rate!: number | null;
  @Ratio(CHANGE) trial_to_paid_rate_percent_change!: number | null;
  @Ratio('leads_converted as a percentage of leads') lead_to_paid_rate!: number | null;
  @Ratio(CHANGE) lead_to_paid_rate_percent_change!: number | null;
  @Count('The mean days that leads_converted took', NULLABLE) lead_to_paid_days!: number | null;
  @Count('The mean days that trials_converted took', NULLABLE) trial_to_paid_days!: number | null;
  @Count(`leads ${AT_PACE}`, OPTIONAL) leads_forecast?: number;
  @Count(`trials ${AT_PACE}`, OPTIONAL) trials_forecast?: number;
  @Count(`conversions ${AT_PACE}`, OPTIONAL) conversions_forecast?: number;
  @ApiProperty({
    type: Number,
    ...NULLABLE,
    ...OPTIONAL,
    description:
      "trial_to_paid_rate if open trials convert as last year's did; only in the unfinished period",
  })
  trial_to_paid_rate_forecast?: number | null;
}

export const LeadPeriodWithBreakdown = BrokenDownRow(LeadPeriod);

export async function leadRows(context: ReportContext): Promise<BrokenDown<FunnelRow>[]> {
  const { periods, today, selection } = context;
  const journeys = await loadJourneys(context, 'leads');
  const indexes = indexesIn(periodRange(context, { dataStart: firstDayOf(journeys) }));
  const rowsOf = (some: Journey[]): FunnelRow[] => funnelTimeline(some, periods, indexes, today);
  const parts = [...groupBy(selection.breakdown ? journeys : [], ({ bucket }) => bucket)];
  checkBreakdownSize(parts.length, indexes.length);
  return withBreakdown(rowsOf(journeys), new Map(parts.map(([key, some]) => [key, rowsOf(some)])), selection);
}
