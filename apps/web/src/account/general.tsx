import { api } from '../api/client';
import { queryClient, useRead } from '../api/reads';
import { Action } from '../forms/action';
import { TextField } from '../forms/fields';
import type { FormValues } from '../forms/form-values';
import { useSession } from '../session/session';
import { Card, Facts } from '../ui/layout';
import { Loaded } from '../ui/loaded';
import { EditRules } from './edit-rules';
import { inWords, LABELS, SETTING_NAMES } from './rule-wording';
import { SuggestedRules } from './suggested-rules';

export const reloadProfile = () => queryClient.invalidateQueries({ queryKey: ['session'] });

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
          {(settings) => <Facts of={SETTING_NAMES.map((one) => [LABELS[one], inWords(settings)[one]])} />}
        </Loaded>
      </Card>
      {query.data && <SuggestedRules settings={query.data} />}
    </>
  );
}
