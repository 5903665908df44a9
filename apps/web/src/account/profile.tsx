import { api, byId, type Schemas } from '../api/client';
import { listing } from '../api/listing';
import { Action } from '../forms/action';
import { SecretField, TextField } from '../forms/fields';
import type { FormValues } from '../forms/form-values';
import { useSession } from '../session/session';
import { buttons, instant, prose, text } from '../tables/columns';
import { PagedTable } from '../tables/paged-table';
import { Card, Facts, Page } from '../ui/layout';
import { reloadProfile } from './general';

export default function Profile() {
  const { profile } = useSession();
  const isPerson = profile.provider === 'credentials';
  const save = (form: FormValues) =>
    api
      .PUT('/profile', {
        body: { first_name: form.orNull('first_name'), last_name: form.orNull('last_name') },
      })
      .then(reloadProfile);
  const changePassword = (form: FormValues) =>
    api.PUT('/profile/password', {
      body: { current_password: form.exact('current'), password: form.exact('password') },
    });
  const actions = (
    <>
      <Action
        needs="profile.write"
        label="Edit"
        title="Edit your name"
        run={save}
        done="Profile saved"
        changes="/account"
      >
        <TextField label="First name" name="first_name" initial={profile.first_name} />
        <TextField label="Last name" name="last_name" initial={profile.last_name} />
      </Action>
      <Action
        needs="password.change"
        label="Change password"
        run={changePassword}
        done="Password changed, and other sessions ended"
        changes="/profile"
      >
        <SecretField label="Current password" name="current" autoComplete="current-password" required />
        <SecretField label="New password" name="password" hint="12 characters or more" required />
      </Action>
    </>
  );
  return (
    <Page title="Profile">
      <Card title={isPerson ? 'You' : 'You are signed in with an API key'} actions={isPerson && actions}>
        <Facts
          of={[
            ...(isPerson
              ? ([
                  ['Name', [profile.first_name, profile.last_name].filter(Boolean).join(' ') || null],
                  ['Mail address', profile.email],
                ] as const)
              : []),
            ['Role here', profile.role],
            ['Permissions', profile.permissions.length],
          ]}
        />
      </Card>
      {isPerson && (
        <Card title="Sessions">
          <PagedTable<Schemas['SessionView']>
            name="Sessions"
            source={listing('/profile/sessions')}
            columns={() => [
              instant('Started', (row) => row.created_at),
              text('From', (row) => row.ip_address),
              prose('Browser', (row) => row.user_agent),
              buttons(({ id, current }) =>
                current ? (
                  'This one'
                ) : (
                  <Action
                    needs="sessions.end"
                    label="End"
                    title="End this session"
                    run={() => api.DELETE('/profile/sessions/{id}', byId(id))}
                    done="Session ended"
                    changes="/profile"
                  />
                ),
              ),
            ]}
            empty="There are no sessions."
            live
          />
        </Card>
      )}
    </Page>
  );
}
