import { rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { runCli } from '../support/cli';
import { temporaryDirectory } from '../support/server';
import { fixture, fixturePath } from '../files/read';

const analyze = (args: string[], options = {}) => runCli(['analyze', ...args], options);
const totalsOf = (stdout: string) => JSON.parse(stdout).result.map((row) => row.total_mrr);

describe('runrate analyze', () => {
  it('prints only the report on standard output, and the mapping beside it', async () => {
    const { status, stdout, stderr } = await analyze([
      fixturePath('invoices.csv'),
      '--format',
      'json',
      '--now',
      '2025-05-10',
    ]);
    // 49.50 + 14,400 / 12; + 1,250.75; that lapses, 49.50 doubles and 300 / 3 starts; 99 lapses.
    expect(totalsOf(stdout)).toEqual([124950, 250025, 139900, 130000, 130000]);
    expect(stderr).toContain('amount="amount" (major units)');
    expect(status).toBe(0);
  });

  it('draws a table from a pipe, as of the test clock', async () => {
    const env = { RUNRATE_TEST_CLOCK: '2025-02-10T00:00:00Z' };
    const lines = (await analyze(['-'], { env, input: fixture('periods.csv') })).stdout.trimEnd().split('\n');
    expect(lines.at(-2)).toMatch(/2025-02 .* 2,500\.25 .* 3 /);
    expect(lines[0].length).toBeLessThan(120);
  });

  it('writes CSV in major units of the most used currency', async () => {
    const { stdout } = await analyze([fixturePath('lines.csv'), '--format', 'csv', '--now', '2025-04-30']);
    // 3,000 + 1,200 / 12 are new; half a month of 5,000 replaces half a month of 3,000.
    expect(stdout.split('\n')[1]).toBe('2025-04-01,3100.00,2000.00,0.00,0.00,0.00,5100.00,2,eur');
  });

  it('counts only the last of the lines that share an id', async () => {
    const input =
      'id,customer,date,interval,amount\nx,a,2025-01-01,month,5\ny,c,2025-01-01,month,1\nx,b,2025-01-01,month,7';
    expect(
      totalsOf((await analyze(['-', '--format', 'json', '--now', '2025-01-02'], { input })).stdout),
    ).toEqual([800]);
  });

  it.each([
    [[], [10_000, 10_000, 0]],
    [
      ['--past-due-days', 'never'],
      [10_000, 10_000, 10_000],
    ],
    [
      ['--refunds', 'proportional'],
      [7_500, 10_000, 0],
    ],
    [
      ['--temporary-discounts', 'ignore'],
      [12_000, 10_000, 0],
    ],
  ])('takes the MRR settings as flags: %s', async (flags, totals) => {
    const input = [
      'id,customer_id,date,type,amount,status,discount,discount_duration',
      '1,a,2025-01-01,subscription,100,paid,20,once',
      '2,a,2025-01-10,refund,25,paid,,',
      '3,a,2025-02-01,subscription,100,failed,,',
      '4,a,2025-03-01,subscription,100,failed,,',
    ].join('\n');
    const { stdout } = await analyze(['-', '--format', 'json', '--now', '2025-03-20', ...flags], { input });
    expect(totalsOf(stdout)).toEqual(totals);
  });

  it('follows the time zone and the grace period', async () => {
    const input = 'customer,date,interval,amount\na,2025-01-31T20:00:00Z,month,5';
    const flags = ['-', '--format', 'json', '--now', '2025-03-05', '--timezone', 'Asia/Tokyo'];
    expect(totalsOf((await analyze(flags, { input })).stdout)).toEqual([500, 500]);
    expect(totalsOf((await analyze([...flags, '--grace-days', '0'], { input })).stdout)).toEqual([500, 0]);
  });

  it('reports the good rows, lists the first bad ones, and exits with 1', async () => {
    const input = `customer,start,mrr\na,2025-01-01,5\n${'b,soon,5\n'.repeat(25)}`;
    const { status, stdout, stderr } = await analyze(['-', '--format', 'json', '--now', '2025-01-02'], {
      input,
    });
    expect(totalsOf(stdout)).toEqual([500]);
    expect(JSON.parse(stdout).warnings).toEqual([expect.stringContaining('25 rows rejected')]);
    expect(stderr).toContain('standard input, row 3, column "start", value "soon"');
    expect(stderr.match(/^Rejected:/gm)).toHaveLength(20);
    expect(status).toBe(1);
  });

  describe('with several currencies', () => {
    const input =
      'customer,start,mrr,currency\na,2024-12-31,100,usd\nb,2024-12-31,100,eur\nc,2024-12-31,9,ngn';
    const directory = temporaryDirectory();
    const ratesFlag = (name, text) => {
      writeFileSync(path.join(directory, name), text);
      return ['--fx-rates', path.join(directory, name)];
    };
    const report = async (...flags) =>
      (await analyze(['-', '--format', 'json', '--now', '2025-01-02', ...flags], { input })).stdout;
    afterAll(() => rmSync(directory, { recursive: true }));

    it('converts with the snapshot, and names what it leaves out', async () => {
      const stdout = await report('--base-currency', 'USD');
      // The ECB's euro ended 2024 at 1.0389 dollars.
      expect(totalsOf(stdout)).toEqual([20389, 20389]);
      expect(JSON.parse(stdout).warnings).toEqual([
        expect.stringContaining('ngn are left out'),
        expect.stringContaining('packaged snapshot'),
      ]);
    });

    it('prefers the rates in files', async () => {
      const stdout = await report(
        ...['--base-currency', 'eur'],
        ...ratesFlag('ecb.csv', 'Date,USD,\n2025-01-02,2,\n2024-12-31,1.25,\n'),
        ...ratesFlag('own.json', '[{"date": "2024-01-01", "from": "ngn", "to": "eur", "rate": 0.01}]'),
      );
      // 100 dollars are 80 euros and then 50; 9 naira are 9 cents.
      expect(totalsOf(stdout)).toEqual([18009, 15009]);
      expect(JSON.parse(stdout).warnings).toEqual([]);
    });
  });

  it.each([
    [[fixturePath('periods.csv'), '--base-currency', 'gold'], '--base-currency must be'],
    [[fixturePath('periods.csv'), '--fx-rates', 'none.zip'], '--fx-rates none.zip: there is no such file'],
    [[fixturePath('periods.csv'), '--fx-rates', fixturePath('plans.csv')], "not one of the ECB's"],
    [['missing.csv'], 'missing.csv: there is no such file'],
    [[fixturePath('customers.csv')], 'no invoices or subscription periods'],
    [[fixturePath('periods.csv'), '--now', 'today'], '--now must be'],
    [[fixturePath('periods.csv'), '--map', 'amount=Nothing'], 'no file has a column "Nothing"'],
  ])('explains why it has no report (%#)', async (args, message) => {
    expect(await analyze(args)).toEqual({ status: 1, stdout: '', stderr: expect.stringContaining(message) });
  });
});
