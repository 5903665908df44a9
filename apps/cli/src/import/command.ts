import { type Command, Option } from 'commander';
import { addReadingFlags } from '../analyze/reading-flags';
import { examples } from '../global-flags';

export function registerImport(program: Command): void {
  const command = program
    .command('import')
    .description('send CSV, XLSX or JSON files to a server')
    .argument('<file...>', 'invoices, subscription periods, customers or plans; - is standard input')
    .addHelpText(
      'after',
      examples('import invoices.csv customers.xlsx', 'import export.csv --map amount=Total --dry-run'),
    )
    .addOption(new Option('--url <url>').hideHelp())
    .addOption(new Option('--key <key>').hideHelp())
    .option('--source <id-or-name>', "the data source to fill (default: the workspace's API source)")
    .option('--dry-run', 'read and check the files, and send nothing');
  addReadingFlags(command).action(async (paths: string[]) => {
    const { importFiles } = await import('./import-files.js');
    process.exitCode = await importFiles(paths, command.optsWithGlobals());
  });
}
