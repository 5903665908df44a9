import { browserTest } from '../support/browser';
import { invoice, PLANS } from '../support/stories';
import { newWorkspace } from '../support/workspaces';
import { act, expectRows, headline, openWithKey, rowsOf, seriousFaults, tableOf, visit } from './dashboard';

const monthly = (id, cents, months, more = {}) =>
  months.map((month) => invoice(`${id}-${month}`, id, `2025-0${month}-01`, cents, more));
const pause = (id, start_date, end_date = undefined) => ({
  id: `${id}-pause`,
  customer_id: id,
  type: 'pause',
  date: start_date,
  start_date,
  end_date,
});
const refund = (id, date, cents, refunded_invoice_id) =>
  invoice(`${id}-refund`, id, date, cents, { type: 'refund', refunded_invoice_id });

/** All start in March 2025, and it is now the middle of June. */
const STORY = {
  // $100 a month by the year, and a $5 add-on since May.
  adds: [
    invoice('adds-year', 'adds', '2025-03-01', 120_000, { plan_id: 'yearly' }),
    ...monthly('adds', 500, [5, 6], { plan_id: 'addon' }),
  ],
  // June is free.
  free: [...monthly('free', 2000, [3, 4, 5]), ...monthly('free', 0, [6], { discount_cents: 2000 })],
  // Paused since May.
  rests: [...monthly('rests', 3000, [3, 4]), pause('rests', '2025-05-01')],
  // Paused in April, and left in May without paying again.
  quits: [
    ...monthly('quits', 4000, [3]),
    pause('quits', '2025-04-01'),
    invoice('quits-end', 'quits', '2025-05-10', 0, { type: 'cancellation' }),
  ],
  // Got all of April back, and was never billed again.
  repaid: [...monthly('repaid', 5000, [3, 4]), refund('repaid', '2025-04-05', 5000, 'repaid-4')],
  // Paused in April, and came back on a dearer plan.
  returns: [
    ...monthly('returns', 6000, [3]),
    pause('returns', '2025-04-01', '2025-05-01'),
    ...monthly('returns', 7000, [5, 6], { plan_id: 'pro' }),
  ],
};

const rowOf = (page, table, name) =>
  tableOf(page, table)
    .getByRole('row')
    .filter({ has: page.getByRole('rowheader', { name, exact: true }) });

/** Gives a cell's text, and the rows behind it by the customer's name. */
async function behind(page, table, name, place) {
  const cell = rowOf(page, table, name).getByRole('cell').nth(place).getByRole('button');
  const figure = await cell.innerText();
  await cell.click();
  const rows = await rowsOf(page.getByRole('dialog').getByRole('table'));
  await page.keyboard.press('Escape');
  return [figure, ...rows.map((row) => row.join(' | ')).sort()];
}

export function testHolds(serverOf) {
  async function books() {
    const workspace = await newWorkspace(serverOf());
    await workspace.load('plans', PLANS);
    await workspace.load(
      'customers',
      Object.keys(STORY).map((id) => ({ id, name: id, country: 'DE' })),
    );
    await workspace.load('invoices', Object.values(STORY).flat());
    await workspace.get('/plans');
    return workspace;
  }
  const dates = 'date=2025-03-01-2025-06-30';
  const [APRIL, MAY, JUNE] = [1, 2, 3];

  browserTest('customers who are held at zero are behind each figure that counts them', async (page) => {
    await openWithKey(page, await books(), `mrr?${dates}`);
    const showTable = () =>
      page.getByRole('group', { name: 'Show Subscribers as' }).getByText('Table').click();
    const inJune = [
      'adds | $105.00 | Paying',
      'free | $0.00 | Held at zero',
      'rests | $0.00 | Held at zero',
      'returns | $70.00 | Paying',
    ];
    await showTable();
    expect(await behind(page, 'Subscribers', 'Subscribers', JUNE)).toEqual(['4', ...inJune]);
    expect(await behind(page, 'Subscribers', 'Subscribers', APRIL)).toEqual([
      '5',
      'adds | $100.00 | Paying',
      'free | $20.00 | Paying',
      'quits | $0.00 | Held at zero',
      'rests | $30.00 | Paying',
      'returns | $0.00 | Held at zero',
    ]);
    expect(await behind(page, 'MRR and its movements', 'Churn', MAY)).toEqual([
      '$0.00',
      'quits | May 10, 2025 | Churn | $0.00 | basic · Voluntary · Cancellation',
    ]);

    await visit(page, `map?${dates}`);
    await page.getByRole('button', { name: 'Germany' }).click();
    expect(
      (await rowsOf(tableOf(page, 'Subscribers, Germany'))).map((row) => row.join(' | ')).sort(),
    ).toEqual(inJune);
    await page.keyboard.press('Escape');

    // "returns" was paused on this plan, and left it with no movement of its MRR.
    await visit(page, `mrr?${dates}&plan=basic`);
    await showTable();
    expect(await behind(page, 'Subscribers', 'Subscribers', JUNE)).toEqual(['2', inJune[1], inJune[2]]);

    await visit(page, `retention?${dates}`);
    expect(await behind(page, 'Churn', 'Customer churn', MAY)).toEqual([
      expect.stringMatching(/^20(\.00)?%$/),
      'adds | $100.00 | $105.00 | $5.00 | Kept',
      'free | $20.00 | $20.00 | $0.00 | Kept',
      'quits | $0.00 | $0.00 | $0.00 | Churned',
      'rests | $30.00 | $0.00 | -$30.00 | Held at zero',
      'returns | $0.00 | $70.00 | $70.00 | Kept',
    ]);

    await visit(page, `cohorts?${dates}&figure=customers_retained`);
    const [kept, ...members] = await behind(page, 'Customers kept', 'Mar 2025', 2 + JUNE);
    expect([kept, members.length, members.filter((row) => !row.endsWith('Churned')).length]).toEqual([
      '4',
      6,
      4,
    ]);

    await visit(page, 'customers');
    await page.getByLabel('Status', { exact: true }).selectOption('paused');
    await expectRows(page, 'Customers', [['rests', 'Paused', '$0.00']]);
    await page.getByLabel('Status', { exact: true }).selectOption({ label: 'All subscribers' });
    await expectRows(page, 'Customers', [['adds'], ['returns'], ['free'], ['rests']]);
  });

  browserTest('movements are told apart by their reason, on the page that can', async (page) => {
    await openWithKey(page, await books(), `mrr?${dates}&breakdown=subtype_detail`);
    expect(await behind(page, 'Movements', 'Add-on', MAY)).toEqual([
      '$5.00',
      'adds | May 1, 2025 | Expansion | $5.00 | addon · Add-on',
    ]);
    await act(page, 'Filter', { 'Filter by': ['subtype_detail'], Refund: true, Discount: true });
    await expectRows(page, 'MRR movements', [
      ['free', 'Jun 1, 2025', 'Contraction', '-$20.00', 'basic · Discount'],
      ['repaid', 'Apr 5, 2025', 'Churn', '-$50.00', 'basic · Refund'],
    ]);
    expect(await seriousFaults(page)).toEqual([]);
    await page.getByRole('link', { name: 'Overview' }).click();
    expect([await headline(page, 'MRR'), await headline(page, 'Subscribers')]).toEqual(['$175.00', '4']);
  });

  browserTest(
    "a customer's page says why their MRR is not their price, and health shows the guesses",
    async (page) => {
      const workspace = await books();
      await workspace.post('/settings', { refunds: 'proportional' });
      await workspace.load('invoices', [refund('returns', '2025-06-05', 1400, 'returns-6')]);
      await workspace.post('/corrections', {
        type: 'set_mrr',
        customer_id: 'adds',
        mrr: 9000,
        from: '2025-06-01',
        reason: 'Agreed',
      });
      await workspace.get('/plans');
      await openWithKey(page, workspace, 'audit/health?kind=held');
      await expectRows(page, 'Findings', [['rests', 'Held at zero with no end', '$30.00']]);
      await page.getByText('Give the pause an end_date').waitFor();
      expect(await headline(page, 'Held at zero with no end')).toBe('1');

      for (const [id, mrr, note] of [
        ['adds', '$90.00', 'A correction sets it'],
        ['returns', '$56.00', 'A refund lowers it'],
        ['free', '$0.00', 'Free for now, and still a customer'],
        ['rests', '$0.00', 'Paused, and still a customer'],
      ]) {
        await visit(page, `customers/view?id=${id}`);
        await page.getByRole('heading', { name: id, exact: true }).waitFor();
        await page.getByRole('group', { name: 'MRR', exact: true }).getByText(note).waitFor();
        expect([id, await headline(page, 'MRR')]).toEqual([id, mrr]);
      }
      await expectRows(page, 'Subscriptions', [['basic', 'Paused']]);
      await page.getByRole('button', { name: 'Explain: Contraction on May 1, 2025' }).click();
      expect(await rowsOf(tableOf(page, 'Lines of basic'))).toContainEqual([
        'rests-pause',
        'May 1, 2025',
        'Pause',
        '–',
        '–',
        'From May 1, 2025',
      ]);
    },
  );
}
