import { Link } from 'react-router';
import { api, byId, type Schemas } from '../api/client';
import { listing, useWholeList } from '../api/listing';
import { useRead } from '../api/reads';
import { humanize } from '../format/words';
import { Action } from '../forms/action';
import { TextField } from '../forms/fields';
import { useSession } from '../session/session';
import { badge, buttons, code, type Column, instant, prose, text } from '../tables/columns';
import { Table } from '../tables/table';
import { Card } from '../ui/layout';
import { Loaded } from '../ui/loaded';
import { useParameter } from '../ui/use-parameter';
import { Connect, connectSource, VENDORS } from './connect';
import { isRunning } from './send-file';
import { PHASE_WORDS, SourceProgress } from './source-progress';

type Source = Schemas['DataSourceView'];

const WRITE = { needs: 'data_sources.write', changes: '/data' } as const;

function SourceActions({
  source: { id, name, type, status, import_status, is_default },
}: {
  source: Source;
}) {
  const vendor = VENDORS.find((one) => one.type === type);
  const order = (verb: 'full-import' | 'abort' | 'reset' | 'disconnect') => () =>
    api.POST(`/data/data-sources/{id}/${verb}`, byId(id));
  if (type === 'billing') return null;
  if (isRunning(import_status))
    return (
      <Action
        {...WRITE}
        label="Stop"
        title={`Stop the import of ${name}`}
        run={order('abort')}
        done="Import stopped"
      />
    );
  return (
    <>
      {vendor && (
        <Action
          {...WRITE}
          label={status === 'disconnected' ? 'Connect' : 'Credentials'}
          title={`Credentials of ${name}`}
          run={(form) => connectSource(id, form)}
          done="Connected"
        >
          {vendor.fields}
        </Action>
      )}
      {vendor && status !== 'disconnected' && (
        <>
          <Action
            {...WRITE}
            label="Import again"
            title={`Import again from ${name}`}
            run={order('full-import')}
            done="Import started"
          />
          <Action
            {...WRITE}
            label="Disconnect"
            title={`Disconnect ${name}`}
            warning="Its records stay, but no renewal arrives, so its subscriptions will lapse."
            run={order('disconnect')}
            done="Disconnected"
          />
        </>
      )}
      <Action
        needs="data_sources.delete"
        label="Empty"
        title={`Empty ${name}`}
        warning="All its customers, plans and invoices are deleted. This cannot be undone."
        run={order('reset')}
        done="Records deleted"
      />
      {!is_default && (
        <Action
          needs="data_sources.delete"
          label="Delete"
          title={`Delete ${name}`}
          warning="All its records go with it. This cannot be undone."
          run={() => api.DELETE('/data/data-sources/{id}', byId(id))}
          done="Data source deleted"
        />
      )}
    </>
  );
}

const COLUMNS: Column<Source>[] = [
  text(
    'Name',
    (row) => row.name,
    ({ id, name }) => <Link to={`?source=${id}`}>{name}</Link>,
  ),
  text(
    'Type',
    ({ type }) =>
      VENDORS.find((vendor) => vendor.type === type)?.name ??
      (type === 'billing' ? humanize(type) : 'API and files'),
  ),
  badge('Status', (row) => row.status),
  text('Last import', (row) => (row.import_status === 'idle' ? null : PHASE_WORDS[row.import_status])),
  instant('Started', (row) => row.import_started),
  buttons((row) => <SourceActions source={row} />),
];

export function SourceList() {
  const [shownId] = useParameter('source');
  const query = useRead(
    '/data/data-sources',
    {},
    {
      live: true,
      poll: (latest) => !!latest?.result.some(({ import_status }) => isRunning(import_status)) && 3_000,
    },
  );
  const sources = query.data?.result ?? [];
  const shown =
    sources.find(({ id }) => id === shownId) ??
    sources.find(({ import_status }) => isRunning(import_status) || import_status === 'stuck');
  const add = (
    <Action
      {...WRITE}
      label="Add a source for files"
      run={(form) => api.POST('/data/data-sources', { body: { name: form.text('name'), type: 'csv' } })}
      done="Data source added"
    >
      <TextField
        label="Name"
        name="name"
        hint="Its records can be filtered, emptied and deleted apart from the rest"
        required
      />
    </Action>
  );
  return (
    <>
      <Card title="Data sources" actions={add}>
        <Loaded query={query}>
          {() => <Table name="Data sources" rows={sources} columns={COLUMNS} empty="There are none." />}
        </Loaded>
      </Card>
      {shown && <SourceProgress key={shown.id} source={shown} />}
      <SetAside />
      <Connect />
    </>
  );
}

function SetAside() {
  const rows = useWholeList(listing('/set-aside'), useSession().can('reports.read')).data?.rows ?? [];
  if (rows.length === 0) return null;
  return (
    <Card title="Set aside" note="These could not be worked out, and are missing from the figures">
      <Table<Schemas['SetAside']>
        name="Set aside"
        rows={rows}
        columns={[
          text('Kind', (row) => humanize(row.kind)),
          code('Customer', (row) => row.customer_id),
          prose('Reason', (row) => row.reason),
        ]}
        empty=""
      />
    </Card>
  );
}
