#!/usr/bin/env node
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { Command } from 'commander';
import { addCommands } from './commands';
import { tell } from './output/reading-log';

const manifest = readFileSync(path.join(__dirname, '../../../../package.json'), 'utf8');
const { description, version } = JSON.parse(manifest) as { description: string; version: string };

const program = addCommands(new Command('runrate').description(description).version(version));

// `runrate analyze ... | head` is no failure, and a server outlives whatever was reading its output.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});

program.parseAsync().catch((error: unknown) => {
  tell((error instanceof Error ? `runrate: ${error.message}` : String(error)).split('\n'));
  process.exitCode = 1;
});
