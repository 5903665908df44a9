import { type Command, Option } from 'commander';
import { examples } from '../global-flags';
import { type ServeFlags, SERVICES } from './flags';

const SETTINGS_HELP = `
Settings, from the environment (docs/running/operations.md has them all):
  PORT, HOST           where to listen (3000 on 127.0.0.1)
  DATABASE_URL         your own PostgreSQL, instead of the embedded one
  RUNRATE_DATA_DIR     where the embedded one keeps its data (.runrate)
  KAFKA_BROKERS        carry events over Kafka: host:port,...
  RUNRATE_ADMIN_KEY    the operator's API key (made at random and shown once)
  RUNRATE_TEST_CLOCK   freezes business time at this instant`;

export function registerServe(program: Command): void {
  program
    .command('serve')
    .description('run the server: by default, everything in one process')
    .option('--demo', 'add a separate workspace with generated history, and print its MRR')
    .addOption(
      new Option('--service <name>', 'run one service; needs DATABASE_URL')
        .choices(SERVICES)
        .conflicts(['split', 'demo']),
    )
    .option('--split', 'run each service as a child process')
    .addHelpText('after', `${SETTINGS_HELP}\n${examples('serve --demo', 'serve --service gateway')}`)
    .action(async (flags: ServeFlags) => {
      const { serve } = await import('./serve.js');
      await serve(flags);
    });
}
