import type { Day } from '#domain/calendar';
import { Parameters } from '#platform/database';
import type { Journey } from '#domain/metrics';
import { customerScope } from '../engine/selection/customer-scope';
import type { ReportContext } from '../engine/report-context';
import { type Stage, STAGE_DAYS } from './stages';

/** How long a trial with no end date may still convert. */
const OPEN_ENDED_TRIAL_DAYS = 30;

export interface KeyedJourney extends Journey {
  /** The key in the breakdown. */
  bucket: string;
}

interface Row extends Omit<KeyedJourney, 'isTrialOpen'> {
  trialing: boolean;
  open_ended: boolean;
  undated: boolean;
}

/** The selected customers' ways through the funnel, over all of history. */
export async function loadJourneys(context: ReportContext, report: string): Promise<KeyedJourney[]> {
  const parameters = new Parameters();
  const dayOf = (stage: Stage): string => `${STAGE_DAYS[stage](context, parameters)} - date '1970-01-01'`;
  const sql = `
    SELECT bucket, ${dayOf('lead')} AS lead, ${dayOf('trials')} AS trial, ${dayOf('converted')} AS paid,
           status = 'trialing' AS trialing, trial_end_date IS NULL AS open_ended, created_date IS NULL AS undated,
           count(*) AS customers
    FROM ${await customerScope(context, parameters, report)} GROUP BY 1, 2, 3, 4, 5, 6, 7`;
  const journeys: KeyedJourney[] = [];
  let uncounted = 0;
  for await (const { trialing, open_ended, undated, ...journey } of context.tx.stream<Row>(
    sql,
    parameters.values,
  )) {
    if (undated && journey.lead === null) uncounted += journey.customers;
    const isStale = open_ended && (journey.trial ?? -Infinity) <= context.today - OPEN_ENDED_TRIAL_DAYS;
    journeys.push({ ...journey, isTrialOpen: trialing && !isStale });
  }
  if (uncounted > 0) {
    context.warnings.push(
      `Customers with no created_date, no trial and no MRR are not counted as leads: ${uncounted}`,
    );
  }
  return journeys;
}

/** The first day on which anyone reached any stage. */
export function firstDayOf(journeys: readonly Journey[]): Day | null {
  const first = journeys.reduce(
    (earliest, { lead, trial, paid }) =>
      Math.min(earliest, lead ?? Infinity, trial ?? Infinity, paid ?? Infinity),
    Infinity,
  );
  return first === Infinity ? null : first;
}
