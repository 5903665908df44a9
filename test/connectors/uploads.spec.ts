// Through a gateway that forwards, with ingestion as a process of its own.
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { request as httpRequest } from 'node:http';
import path from 'node:path';
import { eventually, sql, tablesContaining } from '../support/database';
import { holdToDocument } from '../support/documented';
import { Fleet, startPostgres } from '../support/fleet';
import { newKey, newWorkspace } from '../support/workspaces';
import { newSource, settled } from './connecting';

const MEBIBYTE = 1024 ** 2;
let postgres, fleet, gateway, ingestion, workspace, source;

const upload = (body, query = '', headers = {}) =>
  workspace.request('POST', `${source.path}/upload?${query}`, body, headers);
const mrr = async () => (await workspace.get('/reports/summary')).summary.mrr_current;
const fileParts = () => sql(gateway, `SELECT place FROM upload_parts WHERE kind = 'file'`);
const periods = (count, note = '') =>
  [
    'Customer,Start,MRR,Note',
    ...Array.from({ length: count }, (_, index) => `c${index % 50},2025-01-01,1,${note}`),
  ].join('\n');

/** A request whose body is still to come. */
function openUpload(headers) {
  const options = {
    method: 'POST',
    headers: { authorization: `Bearer ${workspace.key}`, ...headers },
    agent: false,
  };
  const request = httpRequest(`${gateway.url}${source.path}/upload`, options).on('error', () => undefined);
  request.flushHeaders();
  return request;
}

beforeAll(async () => {
  postgres = await startPostgres();
  fleet = new Fleet({ DATABASE_URL: await postgres.newDatabase() });
  [gateway, ingestion] = await fleet.startAll('gateway', 'ingestion', 'projector');
  await holdToDocument(gateway);
});
beforeEach(async () => {
  workspace = await newWorkspace(gateway);
  source = await newSource(workspace, 'csv');
});
afterAll(async () => {
  await fleet.stop();
  await postgres.stop();
});

test('a dry run shows the mapping, an upload stores the records, and a repeat changes nothing', async () => {
  const file = readFileSync(path.join(__dirname, '../fixtures/files/periods.csv'));
  const preview = await upload(file, 'dry-run&name=mrr.csv');
  expect(preview).toMatchObject({
    status: 200,
    body: { phase: 'done', rows: 5, records: { invoices: { found: 5, inserted: 0 } } },
  });
  expect(preview.body.mapping).toMatchObject([{ name: 'mrr.csv', kind: 'periods' }]);
  expect(Object.values(preview.body.mapping[0].columns)).toContain('Account');
  expect(await mrr()).toBe(0);

  expect((await upload(file)).body.records).toMatchObject({
    customers: { inserted: 4 },
    invoices: { inserted: 5 },
  });
  expect(await mrr()).toBe(139_900);
  expect((await upload(file)).body.records.invoices).toEqual({
    found: 5,
    inserted: 0,
    updated: 0,
    unchanged: 5,
  });
  expect(await source.progress()).toMatchObject({ phase: 'done', enqueuedCount: 5, processedCount: 5 });
  expect(await fileParts()).toEqual([]);
});

test('a workbook arrives byte for byte', async () => {
  const { body } = await upload(
    readFileSync(path.join(__dirname, '../fixtures/files/xlsxwriter-formats.xlsx')),
  );
  // Half of its rows are faulty on purpose.
  expect(body).toMatchObject({ phase: 'done', rows: 8, rejected: 4, records: { invoices: { inserted: 4 } } });
});

test('a file that needs a guess is refused with the parameter that settles it', async () => {
  const file = 'Who,Start,Takings\nAda,04/03/2025,50';
  const mapped = 'map=customer=Who&map=mrr=Takings';
  expect(await upload(file, mapped)).toMatchObject({
    status: 400,
    body: {
      code: 'unreadable_file',
      message: expect.stringContaining('date_format'),
      mapping: [{ kind: 'periods', columns: { customer_id: 'Who', start_date: 'Start', mrr: 'Takings' } }],
    },
  });
  expect((await source.progress()).phase).toBe('stuck');
  expect((await upload(file, `${mapped}&date_format=dmy&currency=jpy`)).status).toBe(200);
  expect(await workspace.movements('Ada')).toEqual([['2025-03-04', 'new', 50]]);
});

test('rejected rows are counted, can be mended and sent again, and are not kept for good', async () => {
  const { body } = await upload(
    'Customer,Start,MRR\nAda,2025-01-01,10\nBob,2025-01-01,lots\nCarl,2025-02-01,30\n',
  );
  expect(body).toMatchObject({ rejected: 1, rejections: [{ row: 3, column: 'MRR', value: 'lots' }] });
  const rejected = await workspace.get(`${source.path}/upload/rejected.csv`);
  expect(rejected).toMatch(/\r\nupload,3,MRR,lots,.*,Bob,2025-01-01,lots\r\n$/);
  expect((await upload(rejected.replace(/lots\r\n$/, '20\r\n'))).body.rejected).toBe(0);
  expect(await mrr()).toBe(6_000);
  expect(await workspace.status('GET', `${source.path}/upload/rejected.csv`)).toBe(404);

  await upload('Customer,Start,MRR\nAda,2025-01-01,10\nDora,2025-01-01,Zebulon\n');
  expect(await tablesContaining(gateway, 'Zebulon')).toEqual(['uploads']);
  await gateway.post('/test-clock', { now: '2025-06-22T12:00:00Z' });
  await settled(gateway);
  expect(await sql(gateway, 'SELECT FROM uploads UNION ALL SELECT FROM upload_parts')).toEqual([]);
});

test('what is no upload is refused, with the reason', async () => {
  const refusal = async (...request) => (await upload(...request)).body.message;
  expect(await refusal('')).toMatch(/^The body is empty/);
  expect(await refusal('x', '', { 'content-type': 'multipart/form-data; boundary=x' })).toContain(
    '--data-binary',
  );
  expect(await refusal('x', 'currency=coins')).toMatch(/^currency must be/);
  expect(await refusal('x', 'dryrun=true')).toContain('dry_run');
  const narrow = await newKey(workspace, { role: 'admin', scopes: ['invoices.write'] });
  expect(await narrow.status('POST', `${source.path}/upload`, periods(1))).toBe(403);

  const oversized = openUpload({ 'content-length': 256 * MEBIBYTE + 1 });
  expect((await once(oversized, 'response'))[0].statusCode).toBe(413);
  oversized.destroy();
});

test('nothing is read of a file that breaks off, or is aborted while it arrives', async () => {
  const [start, rest] = [periods(600, 'x'.repeat(1_900)), '\nlast,2025-01-01,1,'];
  const arriving = async () => {
    const request = openUpload({});
    request.write(start);
    await eventually(async () => expect(await fileParts()).toHaveLength(1));
    return request;
  };
  (await arriving()).destroy();
  expect(await source.ended()).toMatchObject({
    phase: 'stuck',
    error: expect.stringContaining('did not arrive whole'),
  });

  const request = await arriving();
  await source.post('abort');
  expect((await once(request.end(rest), 'response'))[0].statusCode).toBe(409);
  expect([(await source.progress()).phase, await mrr(), await fileParts()]).toEqual(['aborted', 0, []]);
});

test('a file over the limit of other requests is accepted while ingestion is down, and imported', async () => {
  await ingestion.kill('SIGKILL');
  const file = periods(18_000, 'x'.repeat(1_900));
  expect(file.length).toBeGreaterThan(32 * MEBIBYTE);
  expect(await upload(file, 'wait=0')).toMatchObject({ status: 202, body: { bytes: file.length } });
  ingestion = await fleet.start('ingestion');
  expect(await source.ended()).toMatchObject({ phase: 'done', processedCount: 18_000, failedCount: 0 });
  expect(await mrr()).toBe(1_800_000);
});
