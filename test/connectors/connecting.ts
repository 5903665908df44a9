import { eventually, sql } from '../support/database';

/** Every vendor's address is `url`, so that nothing can leave the machine. */
export function vendorsAt(url, others = {}) {
  const urls = { STRIPE: url, CHARGEBEE: url, RECURLY: url, GOOGLE: url, HUBSPOT: url, ...others };
  return Object.fromEntries(
    Object.entries(urls).map(([vendor, address]) => [`RUNRATE_${vendor}_URL`, address]),
  );
}

export async function newSource(workspace, type) {
  const { id } = await workspace.post('/data/data-sources', { name: type, type });
  const path = `/data/data-sources/${id}`;
  const progress = () => workspace.get(`${path}/progress`);
  return {
    id,
    path,
    progress,
    post: (action, body = undefined) => workspace.post(`${path}/${action}`, body),
    request: (action, body = undefined) => workspace.request('POST', `${path}/${action}`, body),
    /** The progress, once the import has ended in any way. */
    ended: () =>
      eventually(async () => {
        const now = await progress();
        if (!['done', 'stuck', 'aborted'].includes(now.phase)) throw new Error(JSON.stringify(now));
        return now;
      }),
  };
}

/** A new data source whose first import is done. */
export async function imported(workspace, type, credentials) {
  const source = await newSource(workspace, type);
  const connection = await source.post('connect', credentials);
  const outcome = await source.ended();
  expect(outcome).toMatchObject({ phase: 'done', error: null });
  return { ...source, connection, outcome };
}

export async function linesOf(workspace, customer) {
  return (await workspace.get(`/data/invoices?customer_id=${customer}`)).result.list;
}

/** Waits until no connector has work that is due. */
export function settled(server) {
  const due = `SELECT kind, subject FROM jobs WHERE queue IN ('imports', 'hubspot')
               AND due_at_ms <= coalesce((SELECT now_ms FROM test_clock), $1)`;
  return eventually(async () =>
    expect(await sql(server, due, [Date.parse('2025-06-15T12:00:00Z')])).toEqual([]),
  );
}
