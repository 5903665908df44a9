import type { ReactNode } from 'react';
import { useNavigate } from 'react-router';
import { api, bodyOf, byId, type Schemas } from '../api/client';
import { read } from '../api/reads';
import { Action } from '../forms/action';
import { LongTextField, SecretField, SelectField, TextField } from '../forms/fields';
import type { FormValues } from '../forms/form-values';
import { useSession } from '../session/session';
import { Card } from '../ui/layout';

interface Vendor {
  type: Schemas['NewDataSource']['type'];
  name: string;
  fields: ReactNode;
}

const KEY_HINT = 'It needs only to read. It is stored encrypted.';

export const VENDORS: Vendor[] = [
  {
    type: 'stripe',
    name: 'Stripe',
    fields: (
      <>
        <SecretField label="Restricted key" name="api_key" hint={KEY_HINT} />
        <SecretField
          label="Webhook signing secret"
          name="webhook_secret"
          hint="Optional. Without it, changes arrive within 15 minutes."
        />
      </>
    ),
  },
  {
    type: 'chargebee',
    name: 'Chargebee',
    fields: (
      <>
        <TextField label="Site" name="site" hint="Such as acme, for acme.chargebee.com" required />
        <SecretField label="API key" name="api_key" hint={KEY_HINT} required />
      </>
    ),
  },
  {
    type: 'recurly',
    name: 'Recurly',
    fields: (
      <>
        <SecretField label="API key" name="api_key" hint={KEY_HINT} required />
        <SelectField
          label="Region"
          name="region"
          options={[
            ['us', 'US'],
            ['eu', 'EU'],
          ]}
        />
      </>
    ),
  },
  {
    type: 'google-sheets',
    name: 'Google Sheets',
    fields: (
      <>
        <TextField label="The spreadsheet's address" name="spreadsheet" required />
        <LongTextField
          label="A service account's JSON key"
          name="service_account"
          hint="Share the spreadsheet with its client_email"
        />
        <SecretField
          label="Or an API key"
          name="api_key"
          hint="For a spreadsheet that anyone with the link can view"
        />
      </>
    ),
  },
];

export function connectSource(id: string, form: FormValues) {
  const names = ['api_key', 'webhook_secret', 'site', 'region', 'spreadsheet', 'service_account'];
  const body = Object.fromEntries(names.map((name) => [name, form.optional(name)]));
  return api.POST('/data/data-sources/{id}/connect', { ...byId(id), body });
}

/** A source whose first credentials were refused is used again, so that a typing error leaves no litter. */
async function sourceFor({ type, name }: Vendor): Promise<string> {
  const { result } = await read('/data/data-sources');
  const unused = result.find(
    (source) => source.type === type && source.status === 'disconnected' && source.import_status === 'idle',
  );
  const namesakes = result.filter((source) => source.name.startsWith(name)).length;
  const body = { type, name: namesakes > 0 ? `${name} ${namesakes + 1}` : name };
  return (unused ?? (await bodyOf(api.POST('/data/data-sources', { body })))).id;
}

export function Connect() {
  const navigate = useNavigate();
  if (!useSession().can('data_sources.write')) return null;
  async function connect(vendor: Vendor, form: FormValues) {
    const id = await sourceFor(vendor);
    await connectSource(id, form);
    await navigate(`/app/data/sources?source=${id}`);
  }
  return (
    <Card title="Connect a source" note="Runrate imports its whole history, and then keeps up with it">
      <div className="field-grid">
        {VENDORS.map((vendor) => (
          <Action
            key={vendor.type}
            needs="data_sources.write"
            label={`Connect ${vendor.name}`}
            run={(form) => connect(vendor, form)}
            changes="/data"
          >
            {vendor.fields}
          </Action>
        ))}
      </div>
    </Card>
  );
}
