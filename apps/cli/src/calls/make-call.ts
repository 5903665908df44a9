import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import type { ApiDocument } from '#platform/api-shapes';
import { ApiClient, NotFoundError, type Query } from '../client/api-client';
import { requireConnection } from '../client/connection';
import { tell } from '../output/reading-log';
import { contentOf, notesOn, refusalsIn } from './answer';
import type { Call } from './call';
import type { CallFlags } from './flags';
import { readBody } from './request-body';

export interface Order extends Pick<Call, 'body' | 'hasCsv'> {
  method: string;
  path: string;
  query: Query;
  ownBody?: string;
  /** JSON is printed with its envelope. */
  isVerbatim?: boolean;
}

/** Returns the exit code. */
export async function makeCall(order: Order, flags: CallFlags): Promise<number> {
  const connection = requireConnection({ url: flags.apiUrl, key: flags.apiKey });
  const client = new ApiClient(connection, (message) => tell([message]), flags.verbose);
  const format = flags.format ?? (process.stdout.isTTY ? 'table' : 'json');
  const body = order.ownBody ?? (await readBody(flags.body, order.body));
  const method = order.body === 'toChange' && body ? 'POST' : order.method;
  const { path } = order;
  const response = await client
    .open({
      ...{ method, path, body, isRepeatable: method === 'GET' },
      query: { ...order.query, ...(order.hasCsv && format === 'csv' && { format }) },
      headers: method === 'POST' ? { 'idempotency-key': randomUUID() } : {},
    })
    .catch((error: unknown) => explainMissingReport(client, path, error));
  if (!response.headers.get('content-type')?.includes('json')) return passOn(response);

  const answer: unknown = await response.json();
  if (format === 'json') console.log(JSON.stringify(order.isVerbatim ? answer : contentOf(answer), null, 2));
  else {
    const { asCsv, asTable } = await import('./print-grid.js');
    const inColour = flags.color !== false && process.stdout.isTTY && process.stdout.hasColors();
    const layout = { columns: flags.columns, inColour, width: process.stdout.columns || Infinity };
    process.stdout.write(
      format === 'csv'
        ? asCsv(answer)
        : asTable(answer, { document: await client.get('/openapi.json'), method, path }, layout),
    );
  }
  const refusals = refusalsIn(answer);
  tell([...notesOn(answer), ...refusals]);
  return refusals.length > 0 ? 1 : 0;
}

/** A CSV file or a PDF, as it comes. */
async function passOn({ body, headers }: Response): Promise<number> {
  if (process.stdout.isTTY && headers.get('content-type') === 'application/pdf')
    throw new Error('the answer is a PDF: send it to a file with >');
  tell(JSON.parse(headers.get('x-runrate-warnings') ?? '[]') as string[], 'Warning: ');
  for await (const chunk of body ?? [])
    if (!process.stdout.write(chunk as Uint8Array))
      await once(process.stdout, 'drain').catch(() => process.exit());
  return 0;
}

async function explainMissingReport(client: ApiClient, path: string, error: unknown): Promise<never> {
  if (!(error instanceof NotFoundError) || !path.startsWith('/reports/')) throw error;
  const reports = Object.keys((await client.get<ApiDocument>('/openapi.json')).paths).filter((known) =>
    known.startsWith('/reports/'),
  );
  if (reports.includes(path)) throw error;
  const names = reports.map((known) => known.slice('/reports/'.length)).sort();
  throw new Error(`there is no such report. These exist: ${names.join(', ')}`, { cause: error });
}
