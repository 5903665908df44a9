import { api, byId, type Schemas } from '../api/client';
import { listing } from '../api/listing';
import { Action } from '../forms/action';
import { TextField } from '../forms/fields';
import type { FormValues } from '../forms/form-values';
import { badge, buttons, type Column, instant, prose, text } from '../tables/columns';
import { PagedTable } from '../tables/paged-table';
import { Card } from '../ui/layout';
import { PermissionField, RoleField, useMayChange } from './permission-field';

type Member = Schemas['MemberView'];
type Role = Schemas['RoleView'];

const CHANGES = '/account';

const accessIn = (form: FormValues) => ({
  role: form.text('role'),
  permissions: form.choices('permissions'),
});

function MemberActions({ member: { id, email, role, permissions, status } }: { member: Member }) {
  const byEmail = { params: { path: { email } } };
  if (!useMayChange(role)) return null;
  if (status === 'pending') {
    return (
      <>
        <Action
          needs="team.invite"
          label="Resend"
          title={`Resend to ${email}`}
          run={() => api.POST('/account/team/resend/{email}', byEmail)}
          done="Invitation sent again"
          changes={CHANGES}
        />
        <Action
          needs="team.invite"
          label="Withdraw"
          title={`Withdraw the invitation of ${email}`}
          warning="Its link stops working."
          run={() => api.DELETE('/account/team/invites/{email}', byEmail)}
          done="Invitation withdrawn"
          changes={CHANGES}
        />
      </>
    );
  }
  return (
    <>
      <Action
        needs="team.update"
        label="Edit"
        title={`Edit ${email}`}
        run={(form) => api.PUT('/account/team/{id}', { ...byId(id), body: accessIn(form) })}
        done="Member saved"
        changes={CHANGES}
      >
        <RoleField initial={role} />
        <PermissionField label="Permissions besides the role's" initial={permissions} />
      </Action>
      <Action
        needs="team.remove"
        label="Remove"
        title={`Remove ${email}`}
        warning="They lose access at once. API keys that they made keep working."
        run={() => api.DELETE('/account/team/{id}', byId(id))}
        done="Member removed"
        changes={CHANGES}
      />
    </>
  );
}

const MEMBER_COLUMNS: Column<Member>[] = [
  text('Mail address', (row) => row.email),
  text('Name', (row) => row.name),
  text('Role', (row) => row.role + (row.permissions.length > 0 ? ` + ${row.permissions.length}` : '')),
  badge('Status', (row) => row.status),
  instant('Last sign-in', (row) => row.last_login),
  buttons((row) => <MemberActions member={row} />),
];

export function Team() {
  const invite = (form: FormValues) =>
    api.POST('/account/team/invite', { body: { email: form.text('email'), ...accessIn(form) } });
  return (
    <Card
      title="Team"
      actions={
        <Action
          needs="team.invite"
          label="Invite"
          title="Invite someone"
          run={invite}
          done="Invitation sent"
          changes={CHANGES}
          primary
        >
          <TextField label="Mail address" name="email" type="email" required />
          <RoleField />
          <PermissionField label="Permissions besides the role's" />
        </Action>
      }
    >
      <PagedTable
        name="Team"
        source={listing('/account/team')}
        columns={() => MEMBER_COLUMNS}
        empty="Nobody has been invited yet."
        live
      />
    </Card>
  );
}

const roleIn = (form: FormValues) => ({
  description: form.orNull('description'),
  permissions: form.choices('permissions'),
});

function RoleFields({ role }: { role?: Role }) {
  return (
    <>
      <TextField label="Description" name="description" initial={role?.description} />
      <PermissionField label="Permissions" initial={role?.permissions} isOpen />
    </>
  );
}

function RoleActions({ role }: { role: Role }) {
  const params = { path: { name: role.name } };
  return (
    <>
      <Action
        needs="roles.write"
        label="Edit"
        title={`Edit ${role.name}`}
        run={(form) => api.PUT('/account/roles/{name}', { params, body: roleIn(form) })}
        done="Role saved"
        changes={CHANGES}
      >
        <RoleFields role={role} />
      </Action>
      <Action
        needs="roles.write"
        label="Delete"
        title={`Delete ${role.name}`}
        warning="This cannot be undone."
        run={() => api.DELETE('/account/roles/{name}', { params })}
        done="Role deleted"
        changes={CHANGES}
      />
    </>
  );
}

const ROLE_COLUMNS: Column<Role>[] = [
  text('Name', (row) => row.name),
  prose('Description', (row) => row.description),
  prose('Permissions', (row) =>
    row.built_in ? `Built in: ${row.permissions.length} permissions` : row.permissions.join(', '),
  ),
  buttons((row) => !row.built_in && <RoleActions role={row} />),
];

export function Roles() {
  const add = (form: FormValues) =>
    api.POST('/account/roles', { body: { name: form.text('name'), ...roleIn(form) } });
  return (
    <Card
      title="Roles"
      actions={
        <Action needs="roles.write" label="Add a role" run={add} done="Role added" changes={CHANGES} primary>
          <TextField label="Name" name="name" required />
          <RoleFields />
        </Action>
      }
    >
      <PagedTable
        name="Roles"
        source={listing('/account/roles')}
        columns={() => ROLE_COLUMNS}
        empty="There are no roles."
      />
    </Card>
  );
}
