import { readFileSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { parse } from 'csv-parse/sync';
import { FILE_LIMITS } from '#sources/files';
import { runCli } from '../support/cli';
import { temporaryDirectory } from '../support/server';
import { fixturePath, read } from '../files/read';

const directory = temporaryDirectory();
const saved = path.join(directory, 'rejected.csv');
afterAll(() => rmSync(directory, { recursive: true }));

describe('--rejected', () => {
  const input = `account;start;mrr;note\nok;2025-01-01;5;\n${'=SUM(A1);soon;-0;"Müller, ""x"""\n'.repeat(25)}`;

  it.each([[['analyze']], [['analyze', '--dry-run']], [['import', '--dry-run']]])(
    'saves every rejected row of %j as text, and exits with 1',
    async (command) => {
      const { status, stderr } = await runCli([...command, '-', '--rejected', saved], {
        input,
        env: { HOME: directory },
      });
      const rows = parse(readFileSync(saved), { bom: true, columns: true });
      expect([status, rows.length]).toEqual([1, 25]);
      expect(rows[0]).toEqual({
        rejected_file: 'standard input',
        rejected_row: '3',
        rejected_column: 'start',
        rejected_value: 'soon',
        rejected_reason: expect.stringContaining('not a real date'),
        account: "'=SUM(A1)",
        start: 'soon',
        mrr: '-0',
        note: 'Müller, "x"',
      });
      expect(stderr).toContain(`saved in ${saved}`);
    },
  );

  it('writes a file that can be mended and read', async () => {
    await runCli(['analyze', '-', '--rejected', saved], { input });
    const { customers, invoices } = await read(readFileSync(saved, 'utf8').replaceAll('soon', '2025-01-01'));
    expect([invoices.length, customers[0].id, customers[0].custom_variables]).toEqual([
      25,
      '=SUM(A1)',
      { note: 'Müller, "x"' },
    ]);
  });

  it('says that the amounts of JSON are cents', async () => {
    await runCli(['analyze', '-', '--rejected', saved], {
      input: '{"customer_id": "a", "date": "soon", "amount": 4950}',
    });
    const { invoices } = await read(readFileSync(saved, 'utf8').replaceAll('soon', '2025-01-01'));
    expect(invoices).toMatchObject([{ amount_cents: 4950 }]);
  });

  it("leaves no earlier run's rows, and never overwrites a file that it reads", async () => {
    expect((await runCli(['analyze', fixturePath('periods.csv'), '--rejected', saved])).status).toBe(0);
    expect(parse(readFileSync(saved), { bom: true })).toHaveLength(1);
    writeFileSync(saved, input);
    expect((await runCli(['analyze', saved, '--rejected', saved])).stderr).toContain(
      'one of the files to read',
    );
    expect(readFileSync(saved, 'utf8')).toBe(input);
  });
});

it('refuses an oversized file by its size alone', async () => {
  const large = path.join(directory, 'large.csv');
  writeFileSync(large, '');
  truncateSync(large, FILE_LIMITS.bytesPerFile + 1);
  expect(await runCli(['analyze', large])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('limit of 1 GiB'),
  });
});
