import { api, bodyOf, type Schemas } from '../api/client';
import { listing } from '../api/listing';
import { humanize } from '../format/words';
import { Action } from '../forms/action';
import { TextField } from '../forms/fields';
import type { FormValues } from '../forms/form-values';
import { code, day, text } from '../tables/columns';
import { PagedTable } from '../tables/paged-table';
import { Card } from '../ui/layout';
import { Secret } from '../ui/secret';

export function Workspaces() {
  const create = (form: FormValues) =>
    bodyOf(
      api.POST('/workspaces', {
        body: {
          name: form.text('name'),
          owner_email: form.optional('email'),
          package: form.optional('package'),
        },
      }),
    );
  return (
    <Card
      title="All workspaces"
      note="Each is a customer of yours under its id, in Entitlements"
      actions={
        <Action
          needs="workspaces.create"
          label="Create a workspace"
          run={create}
          reveal={({ api_key }) => <Secret label="Its owner's API key" value={api_key} />}
          primary
        >
          <TextField label="Name" name="name" required />
          <TextField
            label="Its owner's mail address"
            name="email"
            type="email"
            hint="They get an invitation"
          />
          <TextField
            label="Package"
            name="package"
            hint="Such as free or starter. With none, it has no limits."
          />
        </Action>
      }
    >
      <PagedTable<Schemas['WorkspaceView']>
        name="Workspaces"
        source={listing('/workspaces')}
        columns={() => [
          text('Name', (row) => row.name),
          text('Purpose', (row) => row.purpose && humanize(row.purpose)),
          day('Created', (row) => row.created_at),
          code('Id', (row) => row.id),
        ]}
        empty="There are no workspaces."
      />
    </Card>
  );
}
