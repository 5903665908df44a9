import { readdirSync, readFileSync, rmSync } from 'node:fs';
import path from 'node:path';
import { runCli } from '../support/cli';
import { clientFor } from '../support/client';
import { startReceiver } from '../support/receiver';
import { startServer, temporaryDirectory } from '../support/server';
import { invoice } from '../support/stories';
import { breaksBetween, commandsOffered, LATER, RELEASES, SECRET_KEY, toolsOffered } from './surface';

describe.each(readdirSync(RELEASES))('release %s', (name) => {
  const recorded = (file) => JSON.parse(readFileSync(path.join(RELEASES, name, file), 'utf8'));
  const { key, answers } = recorded('answers.json');
  const dataDir = temporaryDirectory();
  let server, receiver, workspace;

  beforeAll(async () => {
    const restoring = await runCli(['restore', path.join(RELEASES, name, 'backup')], {
      env: { RUNRATE_DATA_DIR: dataDir },
    });
    expect(restoring).toMatchObject({ status: 0 });
    receiver = await startReceiver();
    server = await startServer({
      dataDir,
      clock: LATER,
      env: { RUNRATE_SECRET_KEY: SECRET_KEY, RUNRATE_WEBHOOK_ALLOW: receiver.host },
    });
    workspace = clientFor(server.url, key);
  });
  afterAll(async () => {
    await server.stop();
    receiver.stop();
    rmSync(dataDir, { recursive: true });
  });

  test('its data gives the same answers, as stored and when rebuilt from its log', async () => {
    expect(Object.keys(answers).length).toBeGreaterThan(80);
    for (const isRebuilt of [false, true]) {
      if (isRebuilt)
        expect(await runCli(['rebuild'], { env: { RUNRATE_DATA_DIR: dataDir } })).toMatchObject({
          status: 0,
        });
      for (const [address, answer] of Object.entries(answers))
        expect([address, await workspace.get(address)]).toMatchObject([address, answer]);
    }
  });

  test('work goes on in it: imports, renewals, and webhooks under their stored secret', async () => {
    const [{ id }] = (await workspace.get('/integrations/webhooks')).webhooks;
    await workspace.put(`/integrations/webhooks/${id}`, {
      url: `${receiver.url}/hook`,
      events: ['movement.contraction'],
    });
    // "old" was merged into "new", whose own subscription is overdue but still within its grace. So this succeeds it.
    await workspace.load('invoices', invoice('4', 'old', '2025-06-20', 700));
    await server.post('/test-clock', { now: '2025-06-21' });
    expect(receiver.at('/hook')).toMatchObject([
      {
        headers: { 'webhook-signature': expect.any(String) },
        json: { data: { customer_id: 'new', mrr_change: -900, mrr_after: 700 } },
      },
    ]);
    await server.post('/test-clock', { now: '2025-07-16' });
    expect((await workspace.get('/api/v1/invoices')).data[0]).toMatchObject({
      subscriptionId: 'own',
      status: 'paid',
      total: 500,
    });
  });

  test('its routes, fields, commands, flags and tools are all still there', async () => {
    expect(breaksBetween(recorded('openapi.json'), await server.get('/openapi.json'))).toEqual([]);
    const { commands, tools } = recorded('clients.json');
    expect([commandsOffered(), await toolsOffered(server)]).toEqual([
      expect.arrayContaining(commands),
      expect.arrayContaining(tools),
    ]);
  });

  test('and the comparison would notice if they were not', () => {
    const changed = recorded('openapi.json');
    delete changed.paths['/plans'];
    delete changed.components.schemas.ClosedMonth.properties.notice;
    changed.paths['/customers/{id}/explain'].get.parameters.push({ name: 'why', required: true });
    expect(breaksBetween(recorded('openapi.json'), changed)).toEqual(
      expect.arrayContaining([
        'get /plans: is gone',
        'post /closed-months 201.notice: is gone',
        'get /customers/{id}/explain parameters.why: required has changed',
      ]),
    );
  });
});
