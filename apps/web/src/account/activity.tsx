import type { Schemas } from '../api/client';
import { listing, useWholeList } from '../api/listing';
import { code, instant, prose, text } from '../tables/columns';
import { PagedTable } from '../tables/paged-table';
import { Card } from '../ui/layout';
import { Picker } from '../ui/picker';
import { useParameter } from '../ui/use-parameter';

const SIGN_IN_ACTIONS = ['auth.sign_in', 'auth.sign_in_failed'];

export function Activity() {
  const [action, setAction] = useParameter('action');
  const permissions = useWholeList(listing('/account/permissions')).data?.rows ?? [];
  const actions = [
    ...SIGN_IN_ACTIONS,
    ...permissions.map(({ name }) => name).filter((name) => !name.endsWith('.read')),
  ].sort();
  return (
    <Card
      title="Activity"
      note="Every change and sign-in, newest first"
      actions={
        <Picker
          label="Action"
          value={action}
          onChange={setAction}
          options={[['', 'Any action'], ...actions.map((name) => [name, name] as const)]}
        />
      }
    >
      <PagedTable<Schemas['ActivityEntry']>
        name="Activity"
        source={listing('/account/activity', { action: action || undefined })}
        columns={() => [
          instant('When', (row) => row.created_at),
          text('Who', ({ actor }) => (actor.type === 'key' ? `Key ${actor.name}` : actor.name)),
          code('Action', (row) => row.action),
          text('Request', (row) => `${row.method} ${row.route}`),
          prose('On', (row) => row.resource_id),
          text('From', (row) => row.ip_address),
        ]}
        empty="Nothing of the kind has happened."
        live
      />
    </Card>
  );
}
