import { Zone } from '#domain/calendar';
import { compareText } from '#domain/collections';
import { Converter } from '#domain/fx';
import { counted, FileSet, parseReadOptions } from '#sources/files';
import { monthlyMrrReport, type MrrReport } from '#domain/metrics';
import { DEFAULT_SETTINGS, type Invoice, type Plan } from '#domain/records';
import { formatMrrCsv, formatMrrTable } from '../output/mrr-table';
import { tell } from '../output/reading-log';
import { Rejections } from '../output/rejections';
import type { AnalyzeFlags } from './flags';
import { ratesFrom } from './exchange-rates';
import { DataHealth } from './data-health';
import { LineStore } from './line-store';
import { baseCurrencyOf, nowOf, settingsOf } from './report-settings';
import { expectShortLivedRows } from '../short-lived-rows';

const FORMATS: Record<NonNullable<AnalyzeFlags['format']>, (report: MrrReport) => string> = {
  table: formatMrrTable,
  csv: formatMrrCsv,
  json: (report) => JSON.stringify(report, null, 2),
};

/** Returns the exit code. */
export async function analyze(paths: readonly string[], flags: AnalyzeFlags): Promise<number> {
  expectShortLivedRows();
  const options = parseReadOptions(flags);
  const settings = settingsOf(flags);
  const now = nowOf(flags, settings.timezone);
  const chosenCurrency = baseCurrencyOf(flags) ?? options.currency;
  const rates = await ratesFrom(flags.fxRates ?? []);
  const files = await FileSet.open(paths, options);
  const { invoices, plans, rejections } = await load(files, paths, flags).finally(() => files.close());
  if (flags.dryRun) {
    tell(files.notes(), 'Note: ');
    console.log(`Dry run, no report: ${counted(invoices.length, 'invoice')}, ${rejections.count} rejected`);
    return finish(rejections, files.warnings());
  }

  const base_currency = chosenCurrency ?? mostUsedCurrency(invoices);
  const health = new DataHealth(new Converter(base_currency, rates), Zone.named(settings.timezone), now);
  const report = monthlyMrrReport(invoices, plans, { ...settings, base_currency }, now, rates, health.fold);
  report.warnings.push(...files.warnings());
  if (rejections.count > 0) {
    report.warnings.push(
      `This report is incomplete: ${counted(rejections.count, 'row')} rejected and left out`,
    );
  }
  tell(files.notes(), 'Note: ');
  if (report.result.length === 0)
    tell([`no row adds MRR in ${base_currency} up to the report's date`], 'Note: ');
  // A reader such as `head` may close the pipe early; console.log ignores that.
  console.log(FORMATS[flags.format ?? 'table'](report));
  tell(health.warnings(), 'Warning: ');
  return finish(rejections, report.warnings);
}

function finish(rejections: Rejections, warnings: readonly string[]): number {
  rejections.finish();
  tell(warnings, 'Warning: ');
  return rejections.count > 0 ? 1 : 0;
}

async function load(files: FileSet, paths: readonly string[], flags: AnalyzeFlags) {
  tell(files.mappings());
  if (!files.hasLines) {
    throw new Error(
      'there are no invoices or subscription periods to analyze. If a file holds them, name its columns with --map',
    );
  }
  const store = new LineStore();
  const plans = new Map<string, Plan>();
  const rejections = new Rejections();
  rejections.saveTo(flags.rejected, files, paths);
  for await (const batch of files.read()) {
    for (const { record } of [...batch.plans, ...batch.derivedPlans]) plans.set(record.id, record);
    for (const line of batch.invoices) store.add(line);
    rejections.add(batch.rejections);
  }
  return { invoices: store.lines(), plans, rejections };
}

function mostUsedCurrency(invoices: Iterable<Invoice>): string {
  const counts = new Map<string, number>();
  for (const { currency, type } of invoices) {
    const isRecurring = type === 'subscription' || type === 'contract';
    if (currency !== null) counts.set(currency, (counts.get(currency) ?? 0) + (isRecurring ? 1 : 0));
  }
  const [mostUsed] = [...counts].sort(
    ([a, countOfA], [b, countOfB]) => countOfB - countOfA || compareText(a, b),
  );
  return mostUsed?.[0] ?? DEFAULT_SETTINGS.base_currency;
}
