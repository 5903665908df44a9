import { Link } from 'react-router';
import { api, byId, type Schemas } from '../api/client';
import { listing, useWholeList } from '../api/listing';
import { Action } from '../forms/action';
import { CheckGroup, TextField } from '../forms/fields';
import type { FormValues } from '../forms/form-values';
import { useSession } from '../session/session';
import { buttons, type Column, prose, text } from '../tables/columns';
import { PagedTable } from '../tables/paged-table';
import { Card } from '../ui/layout';
import { Loaded } from '../ui/loaded';

type Group = Schemas['PlanGroupView'];

const SEGMENT_COLUMNS: Column<Schemas['SegmentView']>[] = [
  text(
    'Name',
    (row) => row.name,
    ({ id, name }) => <Link to={`/app?${new URLSearchParams({ segment: id })}`}>{name}</Link>,
  ),
  prose('Filters', (row) =>
    Object.entries(row.filters)
      .map(([name, value]) => `${name} = ${value}`)
      .join(' · '),
  ),
  buttons(({ id, name }) => (
    <Action
      needs="segments.write"
      label="Delete"
      title={`Delete ${name}`}
      warning="Links that name this segment stop working."
      run={() => api.DELETE('/data/segments/{id}', byId(id))}
      done="Segment deleted"
    />
  )),
];

const groupIn = (form: FormValues) => ({ name: form.text('name'), plans: form.choices('plans') });

function GroupFields({ group }: { group?: Group }) {
  return (
    <>
      <TextField label="Name" name="name" initial={group?.name} required />
      <Loaded query={useWholeList(listing('/plans'))}>
        {({ rows }) => (
          <CheckGroup
            label="Plans"
            name="plans"
            options={[...new Map(rows.map(({ id, name }) => [id, name]))]}
            initial={group?.plan_ids}
          />
        )}
      </Loaded>
    </>
  );
}

const GROUP_COLUMNS: Column<Group>[] = [
  text('Name', (row) => row.name),
  prose('Plans', (row) => row.plans.map(({ name }) => name).join(', ')),
  buttons((group) => (
    <>
      <Action
        needs="plan_groups.write"
        label="Edit"
        title={`Edit ${group.name}`}
        run={(form) => api.PUT('/data/plan-groups/{id}', { ...byId(group.id), body: groupIn(form) })}
        done="Group saved"
      >
        <GroupFields group={group} />
      </Action>
      <Action
        needs="plan_groups.write"
        label="Delete"
        title={`Delete ${group.name}`}
        warning="Its plans stay."
        run={() => api.DELETE('/data/plan-groups/{id}', byId(group.id))}
        done="Group deleted"
      />
    </>
  )),
];

export function Groupings() {
  const addGroup = (
    <Action
      needs="plan_groups.write"
      label="Add a group"
      run={(form) => api.POST('/data/plan-groups', { body: groupIn(form) })}
      done="Group added"
    >
      <GroupFields />
    </Action>
  );
  return (
    <>
      <Card title="Segments" note="Saved filters. Make one in the bar above any report.">
        <PagedTable
          name="Segments"
          source={listing('/data/segments')}
          columns={() => SEGMENT_COLUMNS}
          empty="No filter has been saved."
        />
      </Card>
      {useSession().can('plan_groups.read') && (
        <Card title="Plan groups" note="Such as the monthly and yearly plans of one tier" actions={addGroup}>
          <PagedTable
            name="Plan groups"
            source={listing('/data/plan-groups')}
            columns={() => GROUP_COLUMNS}
            empty="There are no groups."
          />
        </Card>
      )}
    </>
  );
}
