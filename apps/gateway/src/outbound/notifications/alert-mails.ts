import { Injectable } from '@nestjs/common';
import { spelledDay } from '#domain/calendar';
import { Clock } from '#platform/clock';
import { Database, type WorkspaceTransaction } from '#platform/database';
import { schedule } from '#platform/jobs';
import { type Envelope, type EventData, type EventType, mailNotice } from '#platform/outbox';
import { DeliveryWorker, type Parcel } from '../delivery/delivery-worker';
import { saveEndpoint } from '../delivery/endpoints';
import { ReportRunner } from '../../analytics/engine/report-runner';
import { noticeOf } from './notices';
import { loadPreferences, type Preferences } from './preferences';

const LOSSES: EventType[] = ['movement.contraction', 'movement.churn'];

export const THRESHOLDS_JOB = { queue: 'notifications', kind: 'thresholds', subject: '', lane: '' } as const;

export function watchesThresholds({ churn_threshold, mrr_drop_threshold }: Preferences): boolean {
  return churn_threshold !== null || mrr_drop_threshold !== null;
}

/** Alerts hear of events as any other endpoint does. */
export function subscribeAlerts(
  tx: WorkspaceTransaction,
  preferences: Preferences,
  nowMs: number,
): Promise<void> {
  const wanted: [boolean, EventType[]][] = [
    [preferences.expansion_alert_threshold !== null, ['movement.expansion']],
    [preferences.contraction_alert_threshold !== null || watchesThresholds(preferences), LOSSES],
    [preferences.notify_scheduled_churn, ['churn.scheduled']],
    [preferences.notify_failed_payment, ['failed_payment']],
  ];
  const events = wanted.flatMap(([isOn, types]) => (isOn ? types : []));
  const unused = { name: null, url: null, sealed_secret: null };
  const is_enabled = events.length > 0;
  return saveEndpoint(tx, {
    id: 'alerts',
    kind: 'alerts',
    ...unused,
    events,
    is_enabled,
    created_at: new Date(nowMs),
  });
}

/** Mails the single events that a workspace has asked for, and has the monthly thresholds checked after a loss. */
@Injectable()
export class AlertMails {
  constructor(
    private readonly database: Database,
    private readonly clock: Clock,
    private readonly reports: ReportRunner,
    deliveries: DeliveryWorker,
  ) {
    deliveries.sendWith('alerts', async (parcel) => {
      await this.consider(parcel);
      return { status: 200, retryAfterMs: null };
    });
  }

  private async consider({ workspaceId, payload }: Parcel): Promise<void> {
    const event = JSON.parse(payload) as Envelope;
    const preferences = await this.database.inWorkspace(workspaceId, loadPreferences);
    const isWorthMail = await this.isWorthMail(event, preferences);
    const now = await this.clock.now();
    await this.database.inWorkspace(workspaceId, async (tx) => {
      if (isWorthMail) await mailNotice(tx, noticeOf(event), now);
      if (LOSSES.includes(event.type) && watchesThresholds(preferences))
        await schedule(tx, { ...THRESHOLDS_JOB, dueAtMs: now });
    });
  }

  private async isWorthMail(
    { type, data, workspace_id }: Envelope,
    preferences: Preferences,
  ): Promise<boolean> {
    if (!type.startsWith('movement.')) return true;
    const threshold =
      preferences[LOSSES.includes(type) ? 'contraction_alert_threshold' : 'expansion_alert_threshold'];
    if (threshold === null) return false;
    const { mrr_change, currency, date } = data as EventData<'movement.new'>;
    const { isAbove } = await this.reports.run(workspace_id, {}, ({ money }) =>
      // Without a rate the size is unknown, and a needless mail is the smaller harm.
      Promise.resolve({
        isAbove:
          !money.knows(currency) ||
          Math.abs(money.convert(mrr_change, currency, spelledDay(date))) > threshold,
      }),
    );
    return isAbove;
  }
}
