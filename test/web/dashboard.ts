import { readFileSync } from 'node:fs';
import AxeBuilder from '@axe-core/playwright';
import { parse } from 'csv-parse/sync';
import { PASSWORD } from '../support/workspaces';

/** Waits until the page has its heading, and nothing on it is still loading. */
export async function settled(page) {
  await page.locator('h1').waitFor();
  // Playwright's own waits slow to two looks a second.
  while ((await page.locator('[aria-label="Loading"]').count()) > 0) await page.waitForTimeout(40);
}

const addressOf = (page) => (page ? `/app/${page}` : '/app');

export async function openWithKey(page, { url, key }, address = '') {
  await page.goto(`${url}${addressOf(address)}#key=${key}`);
  await settled(page);
}

/** Goes to a page as a link does, with no reload. */
export async function visit(page, address) {
  await page.evaluate(`{
    history.pushState(null, '', ${JSON.stringify(addressOf(address))});
    dispatchEvent(new PopStateEvent('popstate'));
  }`);
  // The menu's mark moves in the same render as the page.
  const path = addressOf(address).replace(/\?.*/, '').replace('/view', '');
  if (address === 'profile') await page.getByRole('heading', { name: 'Profile' }).waitFor();
  else await page.locator(`a[aria-current][href^="${path}"]`).last().waitFor({ state: 'attached' });
  if (address.includes('/view')) await page.getByRole('heading', { name: 'Details' }).waitFor();
  if (address === '') await page.getByRole('heading', { name: 'Overview' }).waitFor();
  await settled(page);
}

export async function signIn(page, email, password = PASSWORD) {
  await page.getByLabel('Mail address').fill(email);
  await page.getByLabel('Password').fill(password);
  await page.getByRole('button', { name: 'Sign in' }).click();
}

export const headline = (page, name) =>
  page.getByRole('group', { name, exact: true }).locator('strong').innerText();

export const tableOf = (scope, name = undefined) => scope.getByRole('table', { name, exact: true });

/** The texts of a table's body. */
export async function rowsOf(table) {
  await table.waitFor();
  return table.evaluate((element) =>
    [...element.tBodies[0].rows].map((row) => [...row.cells].map((cell) => cell.innerText)),
  );
}

/** Compares the first cells of each row. A write is followed by a fresh read, during which the old rows stay. */
export async function expectRows(page, name, expected) {
  const deadline = Date.now() + 10_000;
  const shown = async () =>
    (await rowsOf(tableOf(page, name))).map((row, place) => row.slice(0, expected[place]?.length));
  while (JSON.stringify(await shown()) !== JSON.stringify(expected) && Date.now() < deadline)
    await page.waitForTimeout(40);
  expect(await shown()).toEqual(expected);
}

/** Presses a CSV button, and gives the file's rows by their headings. */
export async function exported(page, button) {
  const [download] = await Promise.all([page.waitForEvent('download'), button.click()]);
  return parse(readFileSync(await download.path()), { bom: true, columns: true });
}

/** Opens an action's dialog, fills it in, and submits it. */
export async function act(page, button, fields = {}) {
  await page.getByRole('button', { name: button, exact: true }).click();
  const form = page.getByRole('dialog').last().locator('form');
  for (const [label, value] of Object.entries(fields)) {
    const field = form.getByLabel(label, { exact: true });
    if (typeof value === 'boolean') await field.setChecked(value);
    else await (Array.isArray(value) ? field.selectOption(value) : field.fill(value));
  }
  const submitted = await form.elementHandle();
  await form.locator('.form-buttons button').last().click();
  await submitted.waitForElementState('hidden', { timeout: 15_000 }).catch(async () => {
    throw new Error(`${button}: ${await form.innerText()}`);
  });
}

/** What axe finds serious in either theme. A theme changes nothing but colours, so dark is checked for those. */
export async function seriousFaults(page) {
  const faults = [];
  for (const colorScheme of ['light', 'dark']) {
    await page.emulateMedia({ colorScheme });
    await page.locator(`html[data-theme="${colorScheme}"]`).waitFor();
    // Sending axe to the page takes longer than most of its runs, so that is done once.
    const axeSource = (await page.evaluate('"axe" in window')) ? ';' : undefined;
    const axe = new AxeBuilder({ page, axeSource })
      .setLegacyMode()
      .options({ resultTypes: ['violations'], preload: false });
    const { violations } = await (
      colorScheme === 'dark' ? axe.withRules(['color-contrast', 'link-in-text-block']) : axe
    ).analyze();
    for (const { id, impact, nodes } of violations)
      if (impact === 'serious' || impact === 'critical')
        faults.push(`${page.url()} ${colorScheme} ${id}: ${nodes[0].html}`);
  }
  return faults;
}

/** Collects errors of scripts, breaches of the content policy, and requests to other hosts. */
export function watchForFaults(page, origin) {
  const faults = [];
  page.on('pageerror', (error) => faults.push(error.message));
  page.on(
    'console',
    (message) => /Content Security Policy/.test(message.text()) && faults.push(message.text()),
  );
  page.on('request', (request) => new URL(request.url()).origin !== origin && faults.push(request.url()));
  return faults;
}
