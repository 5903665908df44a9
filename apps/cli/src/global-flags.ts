import { type Command, Option } from 'commander';

export interface GlobalFlags {
  apiKey?: string;
  apiUrl?: string;
  format?: 'table' | 'json' | 'csv';
  color?: boolean;
  verbose?: boolean;
}

/** They may stand before or after the command. */
export function addGlobalFlags(program: Command): Command {
  return program
    .option('--api-key <key>', 'the API key (default: RUNRATE_API_KEY, ~/.runraterc)')
    .option('--api-url <url>', 'the server (default: RUNRATE_API_URL, ~/.runraterc, http://127.0.0.1:3000)')
    .addOption(
      new Option(
        '--format <format>',
        "the output (default: a table, but a server's answer is JSON in a pipe)",
      ).choices(['table', 'json', 'csv']),
    )
    .option('--no-color', 'print no colours')
    .option('--verbose', 'log requests and their answers to standard error')
    .configureHelp({ showGlobalOptions: true })
    .addHelpText(
      'after',
      examples('serve --demo', 'analyze invoices.csv', 'reports mrr --date last-12-months'),
    );
}

export function examples(...commands: string[]): string {
  return ['', 'Examples:', ...commands.map((command) => `  runrate ${command}`)].join('\n');
}
