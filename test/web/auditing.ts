import { browserTest } from '../support/browser';
import { invoice, PLANS } from '../support/stories';
import { newKey, newWorkspace } from '../support/workspaces';
import {
  act,
  expectRows,
  headline,
  openWithKey,
  rowsOf,
  seriousFaults,
  settled,
  tableOf,
  visit,
} from './dashboard';
import { NASTY } from './furnish';

const named = (...ids) => ids.map((id) => ({ id, name: id }));
const button = (scope, name) => scope.getByRole('button', { name, exact: true });

/** These move the clock, so they come last on the server that they share. */
export function testAuditing(serverOf) {
  const setClock = (now) => serverOf().post('/test-clock', { now });

  /** Ann pays $100 a month by the year. Old paid $10 until May, and Moved has paid the same since. */
  async function books() {
    await setClock('2025-06-16T12:00:00Z');
    const workspace = await newWorkspace(serverOf());
    await workspace.load('plans', PLANS);
    await workspace.load('customers', named('ann', 'old', 'moved'));
    await workspace.load('invoices', [
      invoice('ann-1', 'ann', '2025-03-01', 120_000, { plan_id: 'yearly' }),
      invoice('ann-void', 'ann', '2025-04-01', 500, { status: 'void' }),
      invoice('old-1', 'old', '2025-04-01', 1000),
      invoice('old-end', 'old', '2025-05-01', 0, { type: 'cancellation' }),
      invoice('moved-1', 'moved', '2025-05-03', 1000),
      invoice('moved-2', 'moved', '2025-06-03', 1000),
    ]);
    await workspace.get('/plans');
    return workspace;
  }

  browserTest("a customer's figures are explained and corrected, and a rule is tried", async (page) => {
    const workspace = await books();
    const mrr = async () => (await workspace.get('/reports/summary')).summary.mrr_current;
    await openWithKey(page, workspace, 'settings/general');
    await button(page, 'Edit the rules').click();
    await button(page, 'Preview the effect on history').click();
    await page.getByText('would change no month').waitFor();
    await workspace.load('customers', named('slow'));
    await workspace.load('invoices', [invoice('slow-1', 'slow', '2025-04-10', 700)]);
    await page.getByLabel('Days of grace', { exact: true }).fill('60');
    await button(page, 'Preview the effect on history').click();
    await expectRows(page, 'Effect on MRR', [
      ['Jun 2025', '$110.00', '$117.00', '+$7.00', '1 customer'],
      ['May 2025', '$110.00', '$117.00', '+$7.00', '1 customer'],
    ]);
    expect([await mrr(), await seriousFaults(page)]).toEqual([11_000, []]);
    await button(page, '1 customer: Who would differ in May 2025').click();
    await tableOf(page, 'Customers who would differ').getByRole('link').waitFor();

    await visit(page, 'customers/view?id=ann');
    expect(await rowsOf(tableOf(page, 'Ignored lines'))).toEqual([
      [
        'ann-void',
        'Apr 1, 2025',
        'Subscription',
        '$5.00',
        expect.any(String),
        expect.stringContaining('void'),
      ],
    ]);
    await button(page, 'Explain: New on Mar 1, 2025').click();
    await page.getByText('$1,200.00 a year is $100.00 a month').waitFor();
    await expectRows(page, 'Lines of yearly', [
      ['ann-1', 'Mar 1, 2025', 'Subscription', '$1,200.00', 'Paid'],
    ]);
    expect(await seriousFaults(page)).toEqual([]);
    await page.keyboard.press('Escape');

    await act(page, 'Set MRR', { 'MRR in USD': '80.50', From: '2025-05-01', Reason: NASTY });
    await expectRows(page, 'Corrections', [
      ['Set the subscription to $80.50 a month from May 1, 2025', NASTY],
    ]);
    expect(await mrr()).toBe(9_050);
    await act(page, 'Exclude ann', { Reason: 'A test account' });
    await page.getByText('This customer is excluded').waitFor();
    expect(await mrr()).toBe(1_000);
    await act(page, 'Undo: Exclude customer ann');
    expect(await headline(page, 'MRR')).toBe('$80.50');

    await visit(page, 'customers/view?id=old');
    await act(page, 'Merge old into another customer', {
      'The customer who stays': [{ label: 'moved · moved' }],
      Reason: 'Moved',
    });
    await page.getByRole('status').filter({ hasText: 'This customer is merged' }).getByRole('link').click();
    await page.getByRole('heading', { name: 'moved' }).waitFor();
    await expectRows(page, 'Movements', [['Apr 1, 2025', 'New', '$10.00']]);
    // It was billed to the customer who has gone.
    await act(page, 'Exclude invoice old-1', { Reason: 'Never paid' });
    await expectRows(page, 'Movements', [['May 3, 2025', 'New', '$10.00']]);

    await visit(page, 'audit/corrections');
    const rows = await rowsOf(tableOf(page, 'Corrections'));
    expect(rows.map(([who, , reason, , , , undo]) => [who, reason, undo])).toEqual([
      ['old', 'Never paid', 'Undo'],
      ['old', 'Moved', 'Undo'],
      ['ann', 'A test account', ''],
      ['ann', NASTY, 'Undo'],
    ]);
    expect(await seriousFaults(page)).toEqual([]);
  });

  browserTest(
    'a closed month that changes is announced and explained, and the past stays apart',
    async (page) => {
      const workspace = await books();
      await openWithKey(page, workspace, 'audit/months');
      await act(page, 'Close a month', { Month: ['2025-05'] });
      await expectRows(page, 'Closed months', [['May 2025', 'Unchanged', '$110.00', '$110.00', '$0.00']]);
      await setClock('2025-06-18T12:00:00Z');
      await workspace.load('invoices', [
        // The second counts once, and is reported.
        ...['late', 'twice'].map((id) =>
          invoice(id, 'ann', '2025-03-02', 120_000, { plan_id: 'yearly', subscription_id: 'second' }),
        ),
      ]);
      await workspace.post('/corrections', {
        type: 'exclude_customer',
        customer_id: 'moved',
        reason: 'Ours',
      });
      const reader = await newKey(workspace, { role: 'readonly' });
      await workspace.get('/plans');

      await page.goto('about:blank');
      await openWithKey(page, reader);
      await page.getByText('its MRR was $110.00, and is now $200.00').waitFor();
      await page.getByRole('link', { name: 'See why' }).click();
      await expectRows(page, 'Restatements', [
        ['May 2025', '$110.00', '$200.00', '+$90.00', 'Closed'],
        ['Apr 2025', '$110.00', '$210.00', '+$100.00', 'Not closed'],
        ['Mar 2025', '$100.00', '$200.00', '+$100.00', 'Not closed'],
      ]);
      expect(await seriousFaults(page)).toEqual([]);
      await button(page, '2 causes: Why May 2025 changed').click();
      await expectRows(page, 'Causes, May 2025', [
        ['ann', 'Late invoice', '+$100.00'],
        ['moved', 'Correction', '-$10.00'],
      ]);
      await page.getByRole('dialog').getByRole('link', { name: 'ann' }).click();
      expect(await headline(page, 'MRR')).toBe('$200.00');
      for (const address of [
        'customers/view?id=ann',
        'audit/months',
        'customers/view?id=moved',
        'audit/corrections',
        'audit/health?kind=duplicate',
      ]) {
        await visit(page, address);
        expect([address, await page.locator('[data-needs], [role=alert]').count()]).toEqual([address, 0]);
      }
      await expectRows(page, 'Findings', [['ann', 'Suspected duplicate', '$100.00']]);
      expect(await headline(page, 'Suspected duplicate')).toBe('1');

      await visit(page, '');
      await act(page, 'Known at', { 'Date and time': '2025-06-17T12:00' });
      await page.getByText('You are looking at the past').waitFor();
      const asked = [];
      page.on('request', (request) => request.url().includes('/reports/') && asked.push(request.url()));
      await page.reload();
      expect([
        await headline(page, 'MRR'),
        await page.getByText(/Latest activity|has changed since/).count(),
      ]).toEqual(['$110.00', 0]);
      await settled(page);
      expect(await seriousFaults(page)).toEqual([]);
      await page.getByRole('link', { name: 'MRR', exact: true }).click();
      const [totals, gains] = [1, 2].map((place) =>
        tableOf(page, 'MRR and its movements').getByRole('row').nth(place),
      );
      await button(gains, '$100.00').click();
      await expectRows(page, 'New, Mar 2025', [['ann', 'Mar 1, 2025', 'New', '$100.00']]);
      await page.keyboard.press('Escape');
      expect(await totals.getByRole('button').count()).toBe(0);
      await page.getByRole('link', { name: 'Cohorts' }).click();
      await tableOf(page, 'Net MRR retention').waitFor();
      expect(await tableOf(page, 'Net MRR retention').getByRole('button').count()).toBe(0);
      expect(new Set(asked.map((url) => new URL(url).searchParams.has('known_at')))).toEqual(new Set([true]));
      await page.getByRole('link', { name: 'Customers' }).click();
      await page.getByText('This page shows today’s figures').waitFor();
      await page.getByRole('link', { name: 'Overview' }).click();
      await button(page, 'Back to today').click();
      await page.getByText('Latest activity').waitFor();
      expect(await headline(page, 'MRR')).toBe('$200.00');

      await page.goto('about:blank');
      await openWithKey(page, workspace, 'audit/months');
      await act(page, 'Accept the new MRR of May 2025');
      await expectRows(page, 'Closed months', [['May 2025', 'Unchanged', '$200.00', '$200.00', '$0.00']]);
      expect(await page.getByText('has changed since').count()).toBe(0);
      await act(page, 'Reopen May 2025');
      await page.getByText('No month is closed').waitFor();
    },
  );
}
