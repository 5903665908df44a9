import { api, type Schemas } from '../api/client';
import { queryClient, useRead } from '../api/reads';
import { RulePreview } from '../audit/rule-preview';
import { Action } from '../forms/action';
import {
  CheckField,
  CURRENCY_OPTIONS,
  NumberField,
  type Option,
  SelectField,
  TextField,
} from '../forms/fields';
import type { FormValues } from '../forms/form-values';
import { useSession } from '../session/session';
import { Card, Facts } from '../ui/layout';
import { Loaded } from '../ui/loaded';

type Settings = Schemas['WorkspaceSettings'];

const WEEKDAYS = ['Sunday', 'Monday', 'Tuesday', 'Wednesday', 'Thursday', 'Friday', 'Saturday'];
const CHURN_AT = { effective: 'When it takes effect', requested: 'When it is requested' };
const TIME_ZONES = [...new Set(['UTC', ...Intl.supportedValuesOf('timeZone')])].map((zone): Option => [
  zone,
  zone,
]);

export const yesOrNo = (flag: boolean | null | undefined) => (flag ? 'Yes' : 'No');

export const reloadProfile = () => queryClient.invalidateQueries({ queryKey: ['session'] });

/** The settings that decide movements. */
const rulesIn = (form: FormValues) => ({
  timezone: form.text('timezone'),
  grace_days: form.number('grace'),
  churn_at: form.choice<keyof typeof CHURN_AT>('churnAt'),
  refunds_reduce_mrr: form.flag('refunds'),
  metered_in_mrr: form.flag('metered'),
});

function EditRules({ settings }: { settings: Settings }) {
  function save(form: FormValues) {
    const body = {
      base_currency: form.text('currency'),
      first_day_of_week: form.number('weekday'),
      ...rulesIn(form),
    };
    return api.POST('/settings', { body });
  }
  return (
    <Action
      needs="settings.write"
      label="Edit"
      title="Edit the rules"
      warning="A change restates all history, for everyone in the workspace."
      run={save}
      done="Rules saved"
    >
      <div className="field-row">
        <SelectField
          label="Base currency"
          name="currency"
          initial={settings.base_currency}
          options={CURRENCY_OPTIONS}
        />
        <SelectField
          label="Weeks start on"
          name="weekday"
          initial={String(settings.first_day_of_week)}
          options={WEEKDAYS.map((name, day) => [String(day), name])}
        />
      </div>
      <SelectField label="Time zone" name="timezone" initial={settings.timezone} options={TIME_ZONES} />
      <SelectField
        label="A cancellation is churn"
        name="churnAt"
        initial={settings.churn_at}
        options={Object.entries(CHURN_AT)}
      />
      <NumberField
        label="Days of grace"
        name="grace"
        initial={settings.grace_days}
        hint="How long a subscription waits for its renewal before it churns"
        required
      />
      <CheckField label="Refunds reduce MRR" name="refunds" initial={settings.refunds_reduce_mrr} />
      <CheckField label="Metered usage counts as MRR" name="metered" initial={settings.metered_in_mrr} />
      <RulePreview rulesIn={rulesIn} />
    </Action>
  );
}

export function General() {
  const { profile } = useSession();
  const query = useRead('/settings');
  const name = profile.accounts.find(({ id }) => id === profile.workspace_id)?.name;
  const rename = (form: FormValues) =>
    api.PUT('/account', { body: { name: form.text('name') } }).then(reloadProfile);
  return (
    <>
      <Card
        title="Workspace"
        actions={
          <Action
            needs="account.write"
            label="Rename"
            title="Rename the workspace"
            run={rename}
            done="Workspace renamed"
            changes="/account"
          >
            <TextField label="Name" name="name" initial={name} required />
          </Action>
        }
      >
        <Facts
          of={[
            ['Name', name],
            ['Your role', profile.role],
            ['Id', profile.workspace_id],
          ]}
        />
      </Card>
      <Card title="How MRR is counted" actions={query.data && <EditRules settings={query.data} />}>
        <Loaded query={query}>
          {(settings) => (
            <Facts
              of={[
                ['Base currency', settings.base_currency?.toUpperCase()],
                ['Time zone', settings.timezone],
                ['Weeks start on', WEEKDAYS[settings.first_day_of_week ?? -1]],
                ['A cancellation is churn', settings.churn_at && CHURN_AT[settings.churn_at]],
                ['Days of grace', settings.grace_days],
                ['Refunds reduce MRR', yesOrNo(settings.refunds_reduce_mrr)],
                ['Metered usage counts as MRR', yesOrNo(settings.metered_in_mrr)],
              ]}
            />
          )}
        </Loaded>
      </Card>
    </>
  );
}
