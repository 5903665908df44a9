#!/usr/bin/env node
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { Command } from 'commander';
import { registerAnalyze } from './analyze/command';
import { registerCalls } from './calls/command';
import { addGlobalFlags } from './global-flags';
import { registerImport } from './import/command';
import { registerMaintenance } from './maintenance/command';
import { registerMcp } from './mcp/command';
import { tell } from './output/reading-log';
import { registerServe } from './serve/command';

const manifest = readFileSync(path.join(__dirname, '../../../../package.json'), 'utf8');
const { description, version } = JSON.parse(manifest) as { description: string; version: string };

const program = addGlobalFlags(new Command('runrate'))
  .description(description)
  .version(version)
  .showHelpAfterError('Add --help to see the options.');

for (const register of [
  registerServe,
  registerAnalyze,
  registerImport,
  registerCalls,
  registerMcp,
  registerMaintenance,
])
  register(program);

// `runrate analyze ... | head` is no failure, and a server outlives whatever was reading its output.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});

program.parseAsync().catch((error: unknown) => {
  tell((error instanceof Error ? `runrate: ${error.message}` : String(error)).split('\n'));
  process.exitCode = 1;
});
