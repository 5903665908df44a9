import { api, bodyOf, byId, type Schemas } from '../api/client';
import { listing } from '../api/listing';
import { useRead } from '../api/reads';
import { formatInstant } from '../format/dates';
import { Action } from '../forms/action';
import { CheckField, CheckGroup, optionsOf, TextField } from '../forms/fields';
import type { FormValues } from '../forms/form-values';
import { badge, buttons, code, type Column, count, instant, prose } from '../tables/columns';
import { PagedTable } from '../tables/paged-table';
import { Table } from '../tables/table';
import { DetailsButton } from '../ui/details-button';
import { Card } from '../ui/layout';
import { Loaded } from '../ui/loaded';
import { Picker } from '../ui/picker';
import { Secret } from '../ui/secret';
import { useParameter } from '../ui/use-parameter';

type Webhook = Schemas['WebhookView'];
type Delivery = Schemas['DeliveryView'];

const CHANGES = '/integrations';
const STATUSES = ['pending', 'delivered', 'failed'] as const;

const revealSecret = ({ secret }: { secret: string }) => <Secret label="Signing secret" value={secret} />;

const webhookIn = (form: FormValues) => ({
  url: form.text('url'),
  events: form.choices<Webhook['event_type']>('events'),
  enabled: form.flag('enabled'),
});

function WebhookFields({ webhook }: { webhook?: Webhook }) {
  return (
    <>
      <TextField label="Address" name="url" type="url" initial={webhook?.url} required />
      <Loaded query={useRead('/integrations/verify')}>
        {({ events }) => (
          <CheckGroup
            label="Events"
            name="events"
            options={events.map((event) => [event, event])}
            initial={webhook?.events}
          />
        )}
      </Loaded>
      <CheckField label="Switched on" name="enabled" initial={webhook?.enabled ?? true} />
    </>
  );
}

function WebhookActions({ webhook }: { webhook: Webhook }) {
  const { id, url } = webhook;
  return (
    <>
      <Action
        needs="webhooks.write"
        label="Edit"
        title={`Edit ${url}`}
        run={(form) => api.PUT('/integrations/webhooks/{id}', { ...byId(id), body: webhookIn(form) })}
        done="Webhook saved"
        changes={CHANGES}
      >
        <WebhookFields webhook={webhook} />
      </Action>
      <Action
        needs="webhooks.write"
        label="Rotate"
        title={`Rotate the secret of ${url}`}
        warning="The receiver needs the new secret to verify deliveries."
        run={() => bodyOf(api.POST('/integrations/webhooks/{id}/rotate', byId(id)))}
        reveal={revealSecret}
        changes={CHANGES}
      />
      <Action
        needs="webhooks.delete"
        label="Delete"
        title={`Delete ${url}`}
        warning="Its deliveries go too."
        run={() => api.DELETE('/integrations/webhooks/{id}', byId(id))}
        done="Webhook deleted"
        changes={CHANGES}
      />
    </>
  );
}

const WEBHOOK_COLUMNS: Column<Webhook>[] = [
  prose('Address', (row) => row.url),
  prose('Events', (row) => row.events.join(', ')),
  badge('Status', (row) => (row.enabled ? 'on' : 'off')),
  buttons((row) => <WebhookActions webhook={row} />),
];

const outcomeOf = (attempt?: Schemas['DeliveryAttempt']) =>
  attempt && (attempt.error ?? `HTTP ${attempt.status_code}`);

function DeliveryActions({
  delivery: { id, event, attempts, payload, next_attempt_at },
}: {
  delivery: Delivery;
}) {
  return (
    <>
      <DetailsButton label="View" title={`Delivery of ${event}`}>
        <Table<Schemas['DeliveryAttempt']>
          name="Attempts"
          rows={attempts}
          empty="There has been no attempt yet."
          columns={[instant('Attempt', (row) => row.at), prose('Outcome', outcomeOf)]}
        />
        {next_attempt_at && <p>The next attempt is at {formatInstant(next_attempt_at)}.</p>}
        <pre>{JSON.stringify(payload, null, 2)}</pre>
      </DetailsButton>
      <Action
        needs="webhooks.replay"
        label="Replay"
        title={`Replay ${event}`}
        run={() => api.POST('/integrations/deliveries/{id}/replay', byId(id))}
        done="It will be sent again"
        changes={CHANGES}
      />
    </>
  );
}

export function Webhooks() {
  const webhooks = useRead('/integrations/webhooks');
  const [shown, setShown] = useParameter('show');
  const add = (form: FormValues) => bodyOf(api.POST('/integrations/webhooks', { body: webhookIn(form) }));
  return (
    <>
      <Card
        title="Webhooks"
        actions={
          <Action
            needs="webhooks.write"
            label="Add a webhook"
            run={add}
            reveal={revealSecret}
            changes={CHANGES}
            primary
          >
            <WebhookFields />
          </Action>
        }
      >
        <Loaded query={webhooks}>
          {(list) => (
            <Table
              name="Webhooks"
              rows={list.webhooks}
              columns={WEBHOOK_COLUMNS}
              empty="There are no webhooks."
            />
          )}
        </Loaded>
      </Card>
      <Card
        title="Deliveries"
        note="Of the last 30 days"
        actions={
          <Picker
            label="Status"
            value={shown}
            onChange={setShown}
            options={[['', 'Any status'], ...optionsOf(STATUSES)]}
          />
        }
      >
        <PagedTable<Delivery>
          name="Deliveries"
          source={listing('/integrations/deliveries', {
            status: STATUSES.find((status) => status === shown),
          })}
          columns={() => [
            instant('When', (row) => row.created_at),
            code('Event', (row) => row.event),
            prose(
              'To',
              (row) => webhooks.data?.webhooks.find(({ id }) => id === row.webhook_id)?.url ?? row.webhook_id,
            ),
            badge('Status', (row) => row.status),
            count('Attempts', (row) => row.attempts.length),
            prose('Last outcome', (row) => outcomeOf(row.attempts.at(-1))),
            buttons((row) => <DeliveryActions delivery={row} />),
          ]}
          empty="There are no such deliveries."
          live
        />
      </Card>
    </>
  );
}
