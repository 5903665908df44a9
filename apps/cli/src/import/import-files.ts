import { type Batch, counted, FileSet, type HeldLines, parseReadOptions } from '#sources/files';
import { expectShortLivedRows } from '../short-lived-rows';
import { ApiClient } from '../client/api-client';
import { findConnection, requireConnection } from '../client/connection';
import { startProgress } from '../output/progress';
import { tell } from '../output/reading-log';
import { Rejections } from '../output/rejections';
import type { ImportFlags } from './flags';
import { StoredLines } from './stored-lines';
import { Uploader } from './uploader';
import { DEFAULT_SOURCE, describeWorkspace, type Workspace } from './workspace';

/** Returns the exit code. */
export async function importFiles(paths: readonly string[], flags: ImportFlags): Promise<number> {
  expectShortLivedRows();
  const options = parseReadOptions(flags);
  const given = { url: flags.apiUrl ?? flags.url, key: flags.apiKey ?? flags.key };
  const connection = flags.dryRun ? findConnection(given) : requireConnection(given);
  const client = connection && new ApiClient(connection, (message) => tell([message]), flags.verbose);
  const rejections = new Rejections();
  const files = await FileSet.open(paths, options);
  try {
    tell(files.mappings());
    const workspace = client && (await describeWorkspace(client, flags.source));
    const held = client ? new StoredLines(client, flags.source ?? DEFAULT_SOURCE) : undefined;
    rejections.saveTo(flags.rejected, files, paths);
    const batches = readWithProgress(files, workspace, held, rejections);
    if (client && !flags.dryRun) await send(batches, client, flags.source, rejections);
    else await preview(batches, rejections);
  } finally {
    rejections.finish();
    await files.close();
  }
  return rejections.count > 0 ? 1 : 0;
}

async function* readWithProgress(
  files: FileSet,
  workspace: Workspace | null,
  held: HeldLines | undefined,
  rejections: Rejections,
): AsyncGenerator<Batch> {
  const currencies = new Set<string>();
  const progress = startProgress(files.rowCount);
  let rowsDone = 0;
  try {
    for await (const batch of files.read(workspace?.plans, held)) {
      rejections.add(batch.rejections);
      for (const { record } of batch.invoices) if (record.currency !== null) currencies.add(record.currency);
      yield batch;
      progress.update((rowsDone += batch.rowCount));
    }
  } finally {
    progress.stop();
  }
  tell(files.notes(), 'Note: ');
  tell([...files.warnings(), ...(workspace ? currencyWarnings(currencies, workspace) : [])], 'Warning: ');
}

function currencyWarnings(currencies: ReadonlySet<string>, { baseCurrency }: Workspace): string[] {
  const others = [...currencies].filter((currency) => currency !== baseCurrency).sort();
  if (others.length === 0) return [];
  const conversion =
    `reports are in ${baseCurrency}. They convert the amounts in ${others.join(', ')}, ` +
    'and name in their warnings any currency whose exchange rate is rough or missing. POST /settings/fx-rates adds rates';
  return currencies.size > 1
    ? [conversion]
    : [
        `${conversion}. To report in ${others.join()} instead, POST /settings {"base_currency": "${others.join()}"}`,
      ];
}

async function send(
  batches: AsyncIterable<Batch>,
  client: ApiClient,
  source: string | undefined,
  rejections: Rejections,
): Promise<void> {
  const uploader = new Uploader(client, source, rejections);
  try {
    for await (const batch of batches) await uploader.add(batch);
    await uploader.finish();
  } catch (error) {
    tell(['The import stopped early. Run it again: rows that have arrived are not counted twice.']);
    throw error;
  }
  tell([...uploader.warnings], 'Warning: ');
  for (const [collection, { inserted, updated, unchanged }] of Object.entries(uploader.counts)) {
    console.log(`${collection}: ${inserted} inserted, ${updated} updated, ${unchanged} unchanged`);
  }
  console.log(`rows: ${rejections.count} rejected`);
  await client.get('/reports/summary', { consistent: 'true' });
}

async function preview(batches: AsyncIterable<Batch>, rejections: Rejections): Promise<void> {
  const counts = { customer: 0, plan: 0, invoice: 0 };
  for await (const batch of batches) {
    counts.customer += batch.customers.length + batch.derivedCustomers.length;
    counts.plan += batch.plans.length + batch.derivedPlans.length;
    counts.invoice += batch.invoices.length;
  }
  const records = Object.entries(counts).map(([noun, count]) => counted(count, noun));
  console.log(`Dry run, nothing sent: ${records.join(', ')}, ${rejections.count} rejected`);
}
