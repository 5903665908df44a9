import { type Command, Option } from 'commander';
import { addReadingFlags, type ReadingFlags } from '../analyze/reading-flags';

export interface ImportFlags extends ReadingFlags {
  apiUrl?: string;
  apiKey?: string;
  url?: string;
  key?: string;
  source?: string;
  dryRun?: boolean;
}

export function registerImport(program: Command): void {
  const command = program
    .command('import')
    .description('send CSV, XLSX or JSON files to a server')
    .argument('<file...>', 'invoices, subscription periods, customers or plans; - is standard input')
    .option('--api-url <url>', 'the server (default: RUNRATE_API_URL, ~/.runraterc, http://127.0.0.1:3000)')
    .option('--api-key <key>', 'its API key (default: RUNRATE_API_KEY, ~/.runraterc)')
    .addOption(new Option('--url <url>').hideHelp())
    .addOption(new Option('--key <key>').hideHelp())
    .option('--source <id-or-name>', "the data source to fill (default: the workspace's API source)")
    .option('--dry-run', 'read and check the files, and send nothing');
  addReadingFlags(command).action(async (paths: string[], flags: ImportFlags) => {
    const { importFiles } = await import('./import-files.js');
    process.exitCode = await importFiles(paths, flags);
  });
}
