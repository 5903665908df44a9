import { api, type Schemas } from '../api/client';
import { useRead } from '../api/reads';
import { formatMoney, majorUnits } from '../format/numbers';
import { humanize, yesOrNo } from '../format/words';
import { Action } from '../forms/action';
import {
  CheckField,
  CheckGroup,
  MoneyField,
  NumberField,
  optionsOf,
  SecretField,
  TextField,
} from '../forms/fields';
import type { FormValues } from '../forms/form-values';
import { useWorkspaceSettings } from '../session/workspace-settings';
import { Card, Facts } from '../ui/layout';
import { Loaded } from '../ui/loaded';

type Settings = Schemas['NotificationSettings'];

const WRITE = { needs: 'notifications.write', changes: '/settings/' } as const;
const DIGESTS = ['daily', 'weekly', 'monthly'] as const;
const CHAT_EVENTS = [
  'new_customer',
  'expansion',
  'contraction',
  'churn',
  'reactivation',
  'scheduled_churn',
  'failed_payment',
  'alerts',
  'digest',
] as const;

const digestsOf = (settings: Settings) => DIGESTS.filter((digest) => settings[`${digest}_report`]);

function EditMail({ settings, currency }: { settings: Settings; currency: string }) {
  const typed = (amount?: number | null) =>
    typeof amount === 'number' ? majorUnits(amount, currency) : null;
  function save(form: FormValues) {
    const body = {
      ...Object.fromEntries(
        DIGESTS.map((digest) => [`${digest}_report`, form.choices('digests').includes(digest)]),
      ),
      email: { recipients: form.words('recipients') },
      alerts: {
        churn_threshold: form.number('churn') ?? null,
        mrr_drop_threshold: form.number('drop') ?? null,
      },
      expansion_alert_threshold: form.optionalMoney('expansion', currency) ?? null,
      contraction_alert_threshold: form.optionalMoney('contraction', currency) ?? null,
      notify_scheduled_churn: form.flag('scheduled'),
      notify_failed_payment: form.flag('failed'),
    };
    return api.PUT('/settings/notifications', { body });
  }
  return (
    <Action {...WRITE} label="Edit" title="Edit the mail" run={save} done="Notifications saved">
      <TextField
        label="Recipients"
        name="recipients"
        initial={settings.email?.recipients?.join(', ')}
        hint="The owners, if empty"
      />
      <CheckGroup label="Digests" name="digests" options={optionsOf(DIGESTS)} initial={digestsOf(settings)} />
      <div className="field-row">
        <NumberField
          label="Alert at churn of (%)"
          name="churn"
          step="any"
          initial={settings.alerts?.churn_threshold}
        />
        <NumberField
          label="Alert at a fall in MRR of (%)"
          name="drop"
          step="any"
          initial={settings.alerts?.mrr_drop_threshold}
        />
      </div>
      <div className="field-row">
        <MoneyField
          label={`Expansions above (${currency.toUpperCase()})`}
          name="expansion"
          initial={typed(settings.expansion_alert_threshold)}
        />
        <MoneyField
          label={`Losses above (${currency.toUpperCase()})`}
          name="contraction"
          initial={typed(settings.contraction_alert_threshold)}
        />
      </div>
      <CheckField
        label="Each scheduled cancellation"
        name="scheduled"
        initial={settings.notify_scheduled_churn}
      />
      <CheckField label="Each failed payment" name="failed" initial={settings.notify_failed_payment} />
    </Action>
  );
}

function Chat({ service, name }: { service: 'slack' | 'teams'; name: string }) {
  const route = `/settings/${service}` as const;
  const query = useRead(route);
  function save(form: FormValues) {
    const body = {
      webhook_url: form.optional('url'),
      enabled: form.flag('enabled'),
      events: form.choices<(typeof CHAT_EVENTS)[number]>('events'),
    };
    return api.PUT(route, { body });
  }
  const chat = query.data;
  const edit = chat && (
    <Action {...WRITE} label="Set up" title={`Set up ${name}`} run={save} done={`${name} saved`}>
      <SecretField
        label="Webhook address"
        name="url"
        required={!chat.connected}
        hint="It is never shown again. If empty, it stays as it was."
      />
      <CheckGroup label="Events" name="events" options={optionsOf(CHAT_EVENTS)} initial={chat.events} />
      <CheckField label="Switched on" name="enabled" initial={chat.enabled || !chat.connected} />
    </Action>
  );
  return (
    <Card title={name} actions={edit}>
      <Loaded query={query} height={40}>
        {({ connected, enabled, events = [] }) => (
          <p className="note">
            {!connected
              ? 'Not set up.'
              : enabled
                ? `Gets: ${events.map(humanize).join(', ')}`
                : 'Switched off.'}
          </p>
        )}
      </Loaded>
    </Card>
  );
}

export function Notifications() {
  const query = useRead('/settings/notifications');
  const currency = useWorkspaceSettings().base_currency;
  const above = (amount?: number | null) =>
    typeof amount !== 'number' ? 'Off' : currency && formatMoney(amount, currency);
  const at = (percent?: number | null) => (typeof percent === 'number' ? `${percent}%` : 'Off');
  return (
    <>
      <Card
        title="Mail"
        actions={query.data && currency && <EditMail settings={query.data} currency={currency} />}
      >
        <Loaded query={query}>
          {(settings) => (
            <Facts
              of={[
                ['Recipients', settings.email?.recipients?.join(', ') || 'The owners'],
                ['Digests', digestsOf(settings).map(humanize).join(', ') || 'Off'],
                ['Alert at churn of', at(settings.alerts?.churn_threshold)],
                ['Alert at a fall in MRR of', at(settings.alerts?.mrr_drop_threshold)],
                ['Expansions above', above(settings.expansion_alert_threshold)],
                ['Losses above', above(settings.contraction_alert_threshold)],
                ['Scheduled cancellations', yesOrNo(settings.notify_scheduled_churn)],
                ['Failed payments', yesOrNo(settings.notify_failed_payment)],
              ]}
            />
          )}
        </Loaded>
      </Card>
      <div className="columns">
        <Chat service="slack" name="Slack" />
        <Chat service="teams" name="Microsoft Teams" />
      </div>
    </>
  );
}
