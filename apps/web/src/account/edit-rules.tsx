import { useState } from 'react';
import { api } from '../api/client';
import { RulePreview } from '../audit/rule-preview';
import { Action } from '../forms/action';
import { CheckField, CURRENCY_OPTIONS, NumberField, type Option, SelectField } from '../forms/fields';
import type { FormValues } from '../forms/form-values';
import { CHOICES, LABELS, SETTING_NAMES, type SettingName, type Settings, WEEKDAYS } from './rule-wording';

const TIME_ZONES = [...new Set(['UTC', ...Intl.supportedValuesOf('timeZone')])].map((zone): Option => [
  zone,
  zone,
]);

export const RESTATES = 'A change restates all history, for everyone in the workspace.';

/** Only what was edited, so that saving never undoes what someone else has changed meanwhile. */
function changesIn(form: FormValues): Settings {
  const shown = JSON.parse(form.exact('shown')) as Settings;
  const entered: { [Name in SettingName]: Settings[Name] } = {
    base_currency: form.text('base_currency'),
    timezone: form.text('timezone'),
    first_day_of_week: form.number('first_day_of_week'),
    churn_at: form.choice<keyof typeof CHOICES.churn_at>('churn_at'),
    grace_days: form.number('grace_days'),
    contract_grace_days: form.number('contract_grace_days'),
    past_due_days: form.number('past_due_days') ?? null,
    refunds: form.choice<keyof typeof CHOICES.refunds>('refunds'),
    temporary_discounts: form.choice<keyof typeof CHOICES.temporary_discounts>('temporary_discounts'),
    metered_in_mrr: form.flag('metered_in_mrr'),
  };
  return Object.fromEntries(
    SETTING_NAMES.filter((name) => entered[name] !== shown[name]).map((name) => [name, entered[name]]),
  );
}

export function EditRules({ settings }: { settings: Settings }) {
  return (
    <Action
      needs="settings.write"
      label="Edit"
      title="Edit the rules"
      warning={RESTATES}
      run={(form) => api.POST('/settings', { body: changesIn(form) })}
      done="Rules saved"
    >
      <Fields settings={settings} />
      <RulePreview changesIn={changesIn} />
    </Action>
  );
}

function Fields({ settings }: { settings: Settings }) {
  // The settings may be read again while the form is open.
  const [shown] = useState(settings);
  const field = <Name extends SettingName>(name: Name) => ({
    name,
    label: LABELS[name],
    initial: shown[name],
  });
  const choice = (name: keyof typeof CHOICES) => ({ ...field(name), options: Object.entries(CHOICES[name]) });
  return (
    <>
      <input type="hidden" name="shown" value={JSON.stringify(shown)} />
      <div className="field-row">
        <SelectField {...field('base_currency')} options={CURRENCY_OPTIONS} />
        <SelectField
          {...field('first_day_of_week')}
          initial={String(shown.first_day_of_week)}
          options={WEEKDAYS.map((name, day) => [String(day), name])}
        />
      </div>
      <div className="field-row">
        <SelectField {...field('timezone')} options={TIME_ZONES} />
        <SelectField {...choice('churn_at')} />
      </div>
      <div className="field-row">
        <NumberField
          {...field('grace_days')}
          hint="How long a subscription waits for its renewal before it churns"
          required
        />
        <NumberField
          {...field('contract_grace_days')}
          hint="How long after its end a contract waits for its renewal"
          required
        />
      </div>
      <NumberField
        {...field('past_due_days')}
        placeholder="Never"
        hint="From the start of the first unpaid period, unless a later one is paid. Leave it empty for never"
      />
      <SelectField {...choice('refunds')} hint="Paying back a double charge never changes MRR" />
      <SelectField
        {...choice('temporary_discounts')}
        hint="Those that apply once or for a few periods. A lasting discount always lowers MRR"
      />
      <CheckField {...field('metered_in_mrr')} />
    </>
  );
}
