import { Injectable } from '@nestjs/common';
import { type Day, DAY_MS, Periods, Zone } from '#domain/calendar';
import { Clock } from '#platform/clock';
import { Database, type WorkspaceTransaction } from '#platform/database';
import { type DueJob, JobRunner, schedule } from '#platform/jobs';
import type { MrrRow } from '#domain/metrics';
import { Fraction } from '#domain/money';
import { type EventData, type OutboundEvent, publish, mailNotice } from '#platform/outbox';
import { Consistency, projectedSettings } from '#platform/read-models';
import { mrrSeries } from '../../analytics/mrr/mrr-series';
import { type ReportContext } from '../../analytics/engine/report-context';
import { ReportRunner } from '../../analytics/engine/report-runner';
import { THRESHOLDS_JOB, watchesThresholds } from './alert-mails';
import { noticeOf } from './notices';
import { type Frequency, loadPreferences, type Preferences } from './preferences';

/** After local midnight. */
const ROUND_AT_MS = 8 * 3_600_000;
const ROUND_JOB = { ...THRESHOLDS_JOB, kind: 'daily-round' } as const;
const INTERVAL_OF = { daily: 'day', weekly: 'week', monthly: 'month' } as const;

type Alert = OutboundEvent & { data: EventData<'alert.churn'> };

/** The day of the latest round at or before the instant. */
function roundDay(zone: Zone, instantMs: number): Day {
  return Math.floor((zone.toReading(instantMs) - ROUND_AT_MS) / DAY_MS);
}

async function scheduleNextRound(tx: WorkspaceTransaction, nowMs: number): Promise<void> {
  const zone = Zone.named((await projectedSettings(tx)).timezone);
  await schedule(tx, {
    ...ROUND_JOB,
    dueAtMs: zone.toInstant((roundDay(zone, nowMs) + 1) * DAY_MS + ROUND_AT_MS),
  });
}

/** Leaves a round that is already stored, since it may be due. */
export async function startDailyRound(tx: WorkspaceTransaction, nowMs: number): Promise<void> {
  const { queue, kind } = ROUND_JOB;
  if (!(await tx.row('SELECT FROM jobs WHERE queue = $1 AND kind = $2', [queue, kind])))
    await scheduleNextRound(tx, nowMs);
}

/** Digests each morning, and the monthly thresholds then and after each loss. */
@Injectable()
export class ScheduledNotices {
  constructor(
    private readonly database: Database,
    private readonly clock: Clock,
    private readonly reports: ReportRunner,
    private readonly consistency: Consistency,
    runner: JobRunner,
  ) {
    runner.serve('notifications', { lanes: 2, lanesPerWorkspace: 1, run: (job) => this.run(job) });
  }

  private async run({ workspaceId, kind, dueAtMs }: DueJob): Promise<void> {
    await this.consistency.caughtUp(workspaceId);
    const preferences = await this.database.inWorkspace(workspaceId, loadPreferences);
    const isRound = kind === ROUND_JOB.kind;
    const { digests, alerts, warnings } = await this.reports.run(workspaceId, {}, async (context) => ({
      digests: isRound ? await dueDigests(context, preferences.digests, dueAtMs) : [],
      alerts: watchesThresholds(preferences) ? await crossedThresholds(context, preferences) : [],
    }));
    const now = await this.clock.now();
    await this.database.inTurn(workspaceId, 'notifications', async (tx) => {
      const events: OutboundEvent[] = digests.map((data) => ({
        type: 'digest',
        data: { ...data, warnings },
      }));
      for (const alert of alerts) if (await isFirstOfItsMonth(tx, alert)) events.push(alert);
      for (const event of events) await mailNotice(tx, noticeOf(event), now);
      await publish(tx, events, now);
      const latest = await loadPreferences(tx);
      if (isRound && (latest.digests.length > 0 || watchesThresholds(latest)))
        await scheduleNextRound(tx, now);
    });
  }
}

/** After a pause, only the latest period of each frequency is told. */
async function dueDigests(
  context: ReportContext,
  frequencies: Frequency[],
  dueAtMs: number,
): Promise<object[]> {
  const { zone, now, settings, money } = context;
  const digests: Omit<EventData<'digest'>, 'warnings'>[] = [];
  for (const frequency of frequencies) {
    const periods = new Periods(INTERVAL_OF[frequency], settings.first_day_of_week);
    const ended = periods.indexOf(roundDay(zone, now)) - 1;
    if (ended < periods.indexOf(roundDay(zone, dueAtMs) - 1)) continue;
    for (const row of (await mrrSeries(context, { first: ended, last: ended }, { periods })).whole) {
      const { total_mrr, total_customers, mrr_diff, expansion, contraction, churn, reactivation } = row;
      const figures = {
        total_mrr,
        total_customers,
        mrr_diff,
        new: row.new,
        expansion,
        contraction,
        churn,
        reactivation,
      };
      digests.push({
        frequency,
        first_day: row.date,
        last_day: row.end_date,
        currency: money.currency,
        ...figures,
      });
    }
  }
  return digests;
}

/** Last month counts too, since a lapse is found only after its grace and is dated back. */
async function crossedThresholds(context: ReportContext, preferences: Preferences): Promise<Alert[]> {
  const periods = new Periods('month');
  const range = {
    first: periods.indexOf(context.today - context.settings.grace_days - 1),
    last: periods.indexOf(context.today),
  };
  return (await mrrSeries(context, range, { periods })).whole.flatMap((row) =>
    (
      [
        ['alert.churn', row.customer_churn_rate ?? 0, preferences.churn_threshold],
        ['alert.mrr_drop', percentDropOf(row), preferences.mrr_drop_threshold],
      ] as const
    ).flatMap(([type, percent, threshold]) =>
      threshold !== null && percent > 0 && percent >= threshold
        ? [{ type, data: { month: row.date.slice(0, 7), percent, threshold } }]
        : [],
    ),
  );
}

function percentDropOf({ total_mrr, mrr_diff, fx_adjustment }: MrrRow): number {
  const opening = total_mrr - mrr_diff - fx_adjustment;
  return opening > 0 ? Fraction.of(-mrr_diff, opening).times(Fraction.of(10_000)).round() / 100 : 0;
}

async function isFirstOfItsMonth(tx: WorkspaceTransaction, { type, data }: Alert): Promise<boolean> {
  const marked = await tx.row(
    `UPDATE notification_settings SET alerted_months = alerted_months || jsonb_build_object($1::text, true)
     WHERE NOT alerted_months ? $1 RETURNING 1`,
    [`${type} ${data.month}`],
  );
  return marked !== undefined;
}
