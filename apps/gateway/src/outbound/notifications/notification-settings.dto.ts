import { Field, requestTypes } from '#platform/http';
import { type FieldType, fieldTypes, LIMITS, quoted, Refusal } from '#domain/records';
import { CHAT_OPTIONS, type ChatOptions } from './channel-settings.dto';
import { FREQUENCIES, type Frequency, type Preferences } from './preferences';

const { objectOf, orNull, setOf, email } = requestTypes;

const percentage: FieldType<number> = {
  schema: { type: 'number', minimum: 0, maximum: 100 },
  read: (value) =>
    typeof value === 'number' && value >= 0 && value <= 100
      ? value
      : new Refusal(`must be a percentage from 0 to 100, not ${quoted(value)}`),
};
const amount = orNull(fieldTypes.wholeNumber(0, LIMITS.amountMinorUnits, ' of minor units (cents)'));
const flag = requestTypes.refined(orNull(fieldTypes.flag), (value) => value ?? false);

/** Clients know these settings in a nested and in a flat form, so both are taken and both are shown. */
export class NotificationSettings {
  @Field(
    objectOf({ enabled: flag, recipients: setOf(email, 50), frequency: fieldTypes.oneOf(FREQUENCIES) }),
    'The mailed digest. With no recipients, mail goes to the owners',
  )
  email?: { enabled?: boolean; recipients?: string[]; frequency?: Frequency };

  @Field(objectOf(CHAT_OPTIONS), 'As at /settings/slack, which also takes the address') slack?: ChatOptions;

  @Field(
    objectOf({ churn_threshold: orNull(percentage), mrr_drop_threshold: orNull(percentage) }),
    "Alert when a month's customer churn, or its fall in MRR, reaches this percentage",
  )
  alerts?: Partial<Pick<Preferences, 'churn_threshold' | 'mrr_drop_threshold'>>;

  @Field(flag, 'The same as `email.enabled`') email_reports?: boolean;
  @Field(flag, 'Mail a daily digest') daily_report?: boolean;
  @Field(flag, 'Mail a weekly digest') weekly_report?: boolean;
  @Field(flag, 'Mail a monthly digest') monthly_report?: boolean;
  @Field(amount, 'Mail each expansion above this, in minor units of the base currency')
  expansion_alert_threshold?: number | null;
  @Field(amount, 'Mail each contraction or churn above this') contraction_alert_threshold?: number | null;
  @Field(flag, 'Mail each cancellation that lies ahead') notify_scheduled_churn?: boolean;
  @Field(flag, 'Mail each failed payment') notify_failed_payment?: boolean;
}

export function withChanges(before: Preferences, change: NotificationSettings): Preferences {
  const {
    email = {},
    slack,
    alerts,
    email_reports,
    daily_report,
    weekly_report,
    monthly_report,
    ...flat
  } = change;
  const wasOn = before.digests.length > 0;
  const frequency = email.frequency ?? before.frequency;
  // A client that sends back what it read names the same thing several times, so what differs wins.
  const isOn = [email.enabled, email_reports].includes(!wasOn) ? !wasOn : wasOn;
  const chosen = !isOn ? [] : !wasOn || frequency !== before.frequency ? [frequency] : before.digests;
  const flags = { daily: daily_report, weekly: weekly_report, monthly: monthly_report };
  const digests = FREQUENCIES.filter((one) =>
    flags[one] === !before.digests.includes(one) ? flags[one] : chosen.includes(one),
  );
  return {
    ...before,
    ...alerts,
    ...flat,
    digests,
    frequency: digests.includes(frequency) ? frequency : (digests[0] ?? frequency),
    recipients: email.recipients ?? before.recipients,
  };
}

export function settingsView(preferences: Preferences, slack: ChatOptions): NotificationSettings {
  const { digests, frequency, recipients, churn_threshold, mrr_drop_threshold, ...flat } = preferences;
  return {
    email: { enabled: digests.length > 0, recipients, frequency },
    slack: { enabled: slack.enabled, channel: slack.channel, events: slack.events },
    alerts: { churn_threshold, mrr_drop_threshold },
    email_reports: digests.length > 0,
    daily_report: digests.includes('daily'),
    weekly_report: digests.includes('weekly'),
    monthly_report: digests.includes('monthly'),
    ...flat,
  };
}
