import { readFileSync, rmSync } from 'node:fs';
import path from 'node:path';
import { LATER, RELEASES, SECRET_KEY } from '../release/surface';
import { browserTest } from '../support/browser';
import { runCli } from '../support/cli';
import { clientFor } from '../support/client';
import { startServer, temporaryDirectory } from '../support/server';
import { customers, invoice } from '../support/stories';
import { act, expectRows, openWithKey, rowsOf, seriousFaults, tableOf, visit } from './dashboard';

const RELEASE = path.join(RELEASES, '0.1.0');
const dataDir = temporaryDirectory();
let server, workspace;

const button = (scope, name) => scope.getByRole('button', { name, exact: true });

beforeAll(async () => {
  const restoring = await runCli(['restore', path.join(RELEASE, 'backup')], {
    env: { RUNRATE_DATA_DIR: dataDir },
  });
  expect(restoring).toMatchObject({ status: 0 });
  server = await startServer({ dataDir, clock: LATER, env: { RUNRATE_SECRET_KEY: SECRET_KEY } });
  const { key } = JSON.parse(readFileSync(path.join(RELEASE, 'answers.json'), 'utf8'));
  workspace = { ...clientFor(server.url, key), url: server.url, key };
});
afterAll(async () => {
  await server.stop();
  rmSync(dataDir, { recursive: true });
});

browserTest('a closed month names the part of its change that an upgrade made', async (page) => {
  // The release's own figures needed no correcting, so its difference of one cent is put down to the upgrade.
  await page.route('**/closed-months?*', async (route) => {
    const json = await (await route.fetch()).json();
    json.result.list[0].upgrade_difference = 1;
    await route.fulfill({ json });
  });
  await openWithKey(page, workspace, 'audit/months');
  await page.getByText('An upgrade of Runrate corrected it by +$0.01').waitFor();
  await expectRows(page, 'Closed months', [['May 2025', 'Changed', '$15.99', '$16.00', '+$0.01', '+$0.01']]);
});

browserTest('a workspace of 0.1.0 keeps its rules until it takes up the new defaults', async (page) => {
  // $100 a month. Nothing has been paid since March, so with 30 days allowed they left on May 1.
  // The release's own customer of $16, whose payment of May 1 failed, then left on May 31.
  await workspace.load('plans', [{ id: 'basic', name: 'Basic', billing_freq: 'month', currency: 'usd' }]);
  await workspace.load('customers', customers('owes'));
  await workspace.load(
    'invoices',
    [3, 4, 5, 6].map((month) =>
      invoice(`owes-${month}`, 'owes', `2025-0${month}-01`, 10_000, {
        status: month > 3 ? 'failed' : 'paid',
      }),
    ),
  );
  await workspace.get('/plans');
  const differences = async () =>
    (await rowsOf(tableOf(page, 'Effect on MRR'))).map(([month, , , difference]) => [month, difference]);
  const saved = [];
  page.on('request', (request) => request.method() === 'POST' && saved.push(request.postDataJSON()));

  await openWithKey(page, workspace, 'settings/general');
  await act(page, 'Edit the rules', {
    'Days of grace for contracts': '10',
    'Temporary discounts': ['ignore'],
  });
  expect(saved).toEqual([{ contract_grace_days: 10, temporary_discounts: 'ignore' }]);
  await expectRows(page, 'New defaults', [
    ['Days until a failed payment is churn', 'Never', '30 days'],
    ['Refunds lower MRR', 'Always, by the share that is refunded', 'Only if a whole period is refunded'],
  ]);
  expect(await seriousFaults(page)).toEqual([]);

  await button(page, 'Apply the new defaults').click();
  expect(await differences()).toEqual([
    ['Jun 2025', '-$116.00'],
    ['May 2025', '-$116.00'],
  ]);
  await button(page, 'Back').click();
  expect(await workspace.get('/settings')).toMatchObject({ refunds: 'proportional', past_due_days: null });
  await act(page, 'Apply the new defaults');
  await page.getByRole('heading', { name: 'New defaults', exact: true }).waitFor({ state: 'detached' });
  expect(await workspace.get('/settings')).toMatchObject({
    refunds: 'full',
    past_due_days: 30,
    grace_days: 20,
  });

  await visit(page, 'settings/general');
  await button(page, 'Edit the rules').click();
  await page.getByLabel('Days until a failed payment is churn').fill('');
  await button(page, 'Preview the effect on history').click();
  expect(await differences()).toEqual([
    ['Jun 2025', '+$116.00'],
    ['May 2025', '+$116.00'],
  ]);
  await button(page, 'Save').click();
  await page.getByText('Never', { exact: true }).first().waitFor();
  expect(saved.at(-1)).toEqual({ past_due_days: null });
});
