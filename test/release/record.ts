// npx tsx test/release/record.ts NAME. Records what this version stores and offers, for later ones to be held to.
import { mkdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { furnish } from '../access/victim';
import { runCli } from '../support/cli';
import { startReceiver } from '../support/receiver';
import { NOW, startServer } from '../support/server';
import { customers, invoice } from '../support/stories';
import { newWorkspace } from '../support/workspaces';
import { commandsOffered, LATER, RELEASES, SECRET_KEY, toolsOffered } from './surface';

/** Their answers change with every request, or name the machine. */
const UNSTEADY =
  /^\/(health|docs|openapi|mcp|account\/(usage|activity|api-keys|billing\/portal|permissions)|profile|api\/v1\/settings|integrations\/(verify|sample))|pdf$|receipt$/;

async function addHistory(server, workspace) {
  await workspace.load('customers', customers('old', 'new', 'test'));
  await workspace.load('invoices', [
    invoice('1', 'old', '2025-04-01', 1000, { currency: 'eur', tax: 190 }),
    invoice('2', 'new', '2025-05-01', 1500, { status: 'failed' }),
    invoice('3', 'test', '2025-05-01', 99),
  ]);
  await workspace.post('/closed-months', { month: '2025-05' });
  await server.post('/test-clock', { now: LATER });
  await workspace.put('/data/invoices/2', { amount_cents: 1600 });
  await workspace.delete('/data/customers/test');
  await workspace.post('/settings/fx-rates', [{ date: '2025-01-01', from: 'eur', to: 'usd', rate: 1.1 }]);
  const { id } = await workspace.post('/corrections', {
    type: 'merge',
    customer_id: 'old',
    into_customer_id: 'new',
    reason: 'Moved',
  });
  await server.post('/test-clock', { now: LATER });
  return [id, 'new'];
}

async function main(name) {
  const folder = path.join(RELEASES, name);
  mkdirSync(folder, { recursive: true });
  const receiver = await startReceiver();
  const server = await startServer({
    env: { RUNRATE_WEBHOOK_ALLOW: receiver.host, RUNRATE_SECRET_KEY: SECRET_KEY },
  });
  try {
    const workspace = await newWorkspace(server);
    const ids = [...(await furnish(workspace, receiver.url)), ...(await addHistory(server, workspace))];
    const document = await server.get('/openapi.json');
    const paths = Object.keys(document.paths)
      .filter((route) => document.paths[route].get && !UNSTEADY.test(route))
      .flatMap((route) =>
        route.includes('{') ? ids.map((id) => route.replace(/\{\w+\}/g, encodeURIComponent(id))) : route,
      );
    const answers = {};
    for (const address of [...paths, `/reports/mrr?known_at=${NOW}`, `/reports/restatements?since=${NOW}`]) {
      const { status, body } = await workspace.request('GET', address);
      if (status === 200 && typeof body === 'object' && !JSON.stringify(body).includes(server.url))
        answers[address] = body;
    }
    const write = (file, content) => writeFileSync(path.join(folder, file), `${JSON.stringify(content)}\n`);
    write('openapi.json', document);
    write('answers.json', { key: workspace.key, answers });
    write('clients.json', { commands: commandsOffered(), tools: await toolsOffered(server) });
    const { status, stderr } = await runCli(['backup', path.join(folder, 'backup')], {
      env: { DATABASE_URL: server.databaseUrl() },
    });
    if (status !== 0) throw new Error(stderr);
  } finally {
    await server.stop();
    receiver.stop();
  }
}

void main(process.argv[2]);
