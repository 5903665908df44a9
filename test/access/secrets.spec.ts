import { rmSync } from 'node:fs';
import { Database } from '#platform/database';
import { readConfig } from '#platform/config';
import { Secrets } from '#platform/secrets';
import { withDatabase } from '../support/database';
import { startPostgres } from '../support/fleet';
import { temporaryDirectory } from '../support/server';

const [FIRST, SECOND] = ['a'.repeat(32), 'b'.repeat(32)];
const OPERATOR = crypto.randomUUID();
let postgres, database, directories;

beforeAll(async () => {
  [postgres, directories] = [await startPostgres(), temporaryDirectory()];
  const url = await postgres.newDatabase();
  database = await Database.open(url, []);
  await withDatabase(url, (client) =>
    client.query(`INSERT INTO workspaces VALUES ($1, 'Operator', 'operator', now())`, [OPERATOR]),
  );
});
afterAll(async () => {
  await database.close();
  await postgres.stop();
  rmSync(directories, { recursive: true });
});

const startOn = (machine, env) =>
  Secrets.open(database, OPERATOR, readConfig({ RUNRATE_DATA_DIR: `${directories}/${machine}`, ...env }));

test('a secret outlasts a new machine, a new admin key and a rotation, and opens for nobody else', async () => {
  const sealed = (await startOn('a', { RUNRATE_ADMIN_KEY: 'one' })).seal('hush', 'row 1');
  const opened = async (machine, env = {}) => (await startOn(machine, env)).tryUnseal(sealed, 'row 1');
  expect(await opened('b', { RUNRATE_ADMIN_KEY: 'one' })).toBe('hush');
  expect(await opened('a', { RUNRATE_ADMIN_KEY: 'two' })).toBe('hush');
  expect((await startOn('a', {})).tryUnseal(sealed, 'row 2')).toBeNull();

  expect(await opened('a', { RUNRATE_SECRET_KEY: FIRST })).toBe('hush');
  expect(await opened('c', { RUNRATE_SECRET_KEY: `${SECOND},${FIRST}` })).toBe('hush');
  expect(await opened('d', { RUNRATE_SECRET_KEY: SECOND })).toBe('hush');
  expect([
    await opened('e', { RUNRATE_SECRET_KEY: FIRST }),
    await opened('a', { RUNRATE_ADMIN_KEY: 'two' }),
  ]).toEqual([null, null]);
  const stranger = await startOn('f', {});
  expect(() => stranger.unseal(sealed, 'row 1')).toThrow('RUNRATE_SECRET_KEY');
});
