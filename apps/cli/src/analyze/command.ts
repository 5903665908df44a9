import type { Command } from 'commander';
import { examples } from '../global-flags';
import { addReadingFlags, repeated } from './reading-flags';

export function registerAnalyze(program: Command): void {
  const command = program
    .command('analyze')
    .description('print the monthly MRR of CSV, XLSX or JSON files, with no server')
    .argument('<file...>', 'invoices, subscription periods, customers or plans; - is standard input')
    .addHelpText(
      'after',
      examples('analyze invoices.csv', 'analyze subscriptions.xlsx --currency eur --format csv'),
    )
    .option('--now <date>', 'report as of this ISO date or time')
    .option('--timezone <name>', 'the time zone of days and months (default: UTC)')
    .option('--grace-days <days>', 'how long a renewal may be late (default: 14)')
    .option('--contract-grace-days <days>', "how long a contract's renewal may be late (default: 0)")
    .option('--past-due-days <days>', 'how long a failed payment still counts, or never (default: 30)')
    .option('--churn-at <moment>', 'when a cancellation counts: effective or requested (default: effective)')
    .option('--refunds <rule>', 'which refunds change MRR: full, cash or proportional (default: full)')
    .option(
      '--temporary-discounts <rule>',
      'subtract or ignore discounts that do not last (default: subtract)',
    )
    .option('--metered-in-mrr', 'count metered lines')
    .option('--base-currency <code>', 'the currency of the report (default: --currency, else the most used)')
    .option(
      '--fx-rates <file>',
      'exchange rates: an ECB file, or JSON rows of date, from, to and rate (repeatable)',
      repeated,
    )
    .option('--dry-run', 'read and check the files, and make no report');
  addReadingFlags(command).action(async (paths: string[]) => {
    const { analyze } = await import('./analyze.js');
    process.exitCode = await analyze(paths, command.optsWithGlobals());
  });
}
