import type { Schemas } from '../api/client';
import { plural } from '../format/numbers';
import { yesOrNo } from '../format/words';

export type Settings = Schemas['WorkspaceSettings'];

/** `refunds_reduce_mrr` is an older spelling of `refunds`, which cannot say `full`. */
export type SettingName = Exclude<keyof Settings, 'refunds_reduce_mrr'>;

export const WEEKDAYS = ['Sunday', 'Monday', 'Tuesday', 'Wednesday', 'Thursday', 'Friday', 'Saturday'];

export const CHOICES: {
  [Name in 'churn_at' | 'refunds' | 'temporary_discounts']: Record<NonNullable<Settings[Name]>, string>;
} = {
  churn_at: { effective: 'When it takes effect', requested: 'When it is requested' },
  refunds: {
    full: 'Only if a whole period is refunded',
    cash: 'Never: a refund is cash alone',
    proportional: 'Always, by the share that is refunded',
  },
  temporary_discounts: { subtract: 'Lower MRR while they last', ignore: 'Do not lower MRR' },
};

export const LABELS: Record<SettingName, string> = {
  base_currency: 'Base currency',
  timezone: 'Time zone',
  first_day_of_week: 'Weeks start on',
  churn_at: 'A cancellation is churn',
  grace_days: 'Days of grace',
  contract_grace_days: 'Days of grace for contracts',
  past_due_days: 'Days until a failed payment is churn',
  refunds: 'Refunds lower MRR',
  temporary_discounts: 'Temporary discounts',
  metered_in_mrr: 'Metered usage counts as MRR',
};

export const SETTING_NAMES = Object.keys(LABELS) as SettingName[];

export function inWords(settings: Settings): Record<SettingName, string | undefined> {
  const { churn_at, refunds, temporary_discounts, past_due_days, metered_in_mrr } = settings;
  const days = (count: number | undefined) => (count === undefined ? undefined : plural(count, 'day'));
  return {
    base_currency: settings.base_currency?.toUpperCase(),
    timezone: settings.timezone,
    first_day_of_week: WEEKDAYS[settings.first_day_of_week ?? -1],
    churn_at: churn_at && CHOICES.churn_at[churn_at],
    grace_days: days(settings.grace_days),
    contract_grace_days: days(settings.contract_grace_days),
    past_due_days: past_due_days === null ? 'Never' : days(past_due_days),
    refunds: refunds && CHOICES.refunds[refunds],
    temporary_discounts: temporary_discounts && CHOICES.temporary_discounts[temporary_discounts],
    metered_in_mrr: yesOrNo(metered_in_mrr),
  };
}
