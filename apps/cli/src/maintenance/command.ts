import type { Command } from 'commander';
import { examples } from '../global-flags';

const WHICH_DATABASE = `
It works on DATABASE_URL, or else on the embedded database in RUNRATE_DATA_DIR, whether or not a server is running.`;

export function registerMaintenance(program: Command): void {
  const tasks = () => import('./tasks.js');
  const command = (name: string, description: string, example = name): Command =>
    program
      .command(name)
      .description(description)
      .addHelpText('after', `${WHICH_DATABASE}\n${examples(example)}`);

  command('rebuild', 'remake the reports from the log, while they keep answering')
    .option('--workspace <id>', 'only this workspace')
    .action(async ({ workspace }: { workspace?: string }) => (await tasks()).rebuild(workspace));

  command('set-aside', 'list what could not be applied to the reports, as JSON lines')
    .option('--retry', 'first try it all again; the exit code is 1 if anything remains')
    .action(async ({ retry = false }: { retry?: boolean }) => (await tasks()).showSetAside(retry));

  command('backup', 'copy the whole database into a new directory', 'backup backups/monday')
    .argument('<directory>')
    .action(async (directory: string) => (await tasks()).backUpTo(directory));

  command('restore', 'load a backup into a new database', 'restore backups/monday')
    .argument('<directory>')
    .action(async (directory: string) => (await tasks()).restoreFrom(directory));
}
