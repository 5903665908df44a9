import { api, bodyOf, byId, type Schemas } from '../api/client';
import { listing } from '../api/listing';
import { Action } from '../forms/action';
import { TextField } from '../forms/fields';
import type { FormValues } from '../forms/form-values';
import { useSession } from '../session/session';
import { buttons, code, type Column, instant, prose, text } from '../tables/columns';
import { PagedTable } from '../tables/paged-table';
import { Card } from '../ui/layout';
import { Secret } from '../ui/secret';
import { PermissionField, RoleField, useMayChange } from './permission-field';

const CHANGES = '/account';

const revealKey = ({ key }: { key: string }) => <Secret label="API key" value={key} />;

function KeyActions({ apiKey: { id, name, role } }: { apiKey: Schemas['KeyView'] }) {
  const ownNote =
    useSession().profile.id === id ? ' You are signed in with this key, and will be signed out.' : '';
  if (!useMayChange(role)) return null;
  return (
    <>
      <Action
        needs="api_keys.update"
        label="Rename"
        title={`Rename ${name}`}
        run={(form) => api.PUT('/account/api-keys/{id}', { ...byId(id), body: { name: form.text('name') } })}
        done="Key renamed"
        changes={CHANGES}
      >
        <TextField label="Name" name="name" initial={name} required />
      </Action>
      <Action
        needs="api_keys.rotate"
        label="Rotate"
        title={`Rotate ${name}`}
        warning={`The old secret stops working at once.${ownNote}`}
        run={() => bodyOf(api.POST('/account/api-keys/{id}/rotate', byId(id)))}
        reveal={revealKey}
        changes={CHANGES}
      />
      <Action
        needs="api_keys.revoke"
        label="Revoke"
        title={`Revoke ${name}`}
        warning={`Whatever uses this key stops working at once.${ownNote}`}
        run={() => api.DELETE('/account/api-keys/{id}', byId(id))}
        done="Key revoked"
        changes={CHANGES}
      />
    </>
  );
}

const COLUMNS: Column<Schemas['KeyView']>[] = [
  text('Name', (row) => row.name),
  code('Key', (row) => row.masked_key),
  prose('Access', (row) => (row.scopes.length > 0 ? `${row.role}, only ${row.scopes.join(', ')}` : row.role)),
  instant('Last used', (row) => row.last_used_at),
  instant('Expires', (row) => row.expires_at),
  buttons((row) => <KeyActions apiKey={row} />),
];

export function Keys() {
  function create(form: FormValues) {
    const scopes = form.choices('permissions');
    const body = {
      name: form.text('name'),
      role: form.text('role'),
      scopes: scopes.length > 0 ? scopes : undefined,
      expires_at: form.instant('expires'),
    };
    return bodyOf(api.POST('/account/api-keys', { body }));
  }
  return (
    <Card
      title="API keys"
      actions={
        <Action
          needs="api_keys.create"
          label="Create a key"
          run={create}
          reveal={revealKey}
          changes={CHANGES}
          primary
        >
          <TextField label="Name" name="name" required />
          <div className="field-row">
            <RoleField />
            <TextField label="Expires" name="expires" type="datetime-local" hint="Never, if empty" />
          </div>
          <PermissionField label="Narrow it to some permissions" />
        </Action>
      }
    >
      <PagedTable
        name="API keys"
        source={listing('/account/api-keys')}
        columns={() => COLUMNS}
        empty="There are no keys."
      />
    </Card>
  );
}
