import worked from '../fixtures/mrr-cases.json';
import reported from '../fixtures/mrr-reported-cases.json';
import { startServer } from '../support/server';
import { customers } from '../support/stories';
import { newWorkspace } from '../support/workspaces';

let server;
beforeAll(async () => {
  server = await startServer({ clock: worked.now });
});
afterAll(() => server.stop());

describe.each([worked, reported])('$about', ({ plans, cases }) => {
  test.each(cases)('$name', async ({ invoices, settings = {}, expect: expected }) => {
    const workspace = await newWorkspace(server);
    await workspace.post('/settings', settings);
    await workspace.load('plans', plans);
    await workspace.load('customers', customers('c'));
    await workspace.load(
      'invoices',
      invoices.map((row) => ({ ...row, customer_id: 'c', currency: 'usd' })),
    );
    expect(await workspace.movements('c')).toEqual(expected);
  });
});
