import type { Command } from 'commander';
import { registerAnalyze } from './analyze/command';
import { registerCalls } from './calls/command';
import { addGlobalFlags } from './global-flags';
import { registerImport } from './import/command';
import { registerMaintenance } from './maintenance/command';
import { registerMcp } from './mcp/command';
import { registerServe } from './serve/command';

/** Each loads its work only when it runs, so that none pays for the others. */
export function addCommands(program: Command): Command {
  addGlobalFlags(program).showHelpAfterError('Add --help to see the options.');
  for (const register of [
    registerServe,
    registerAnalyze,
    registerImport,
    registerCalls,
    registerMcp,
    registerMaintenance,
  ])
    register(program);
  return program;
}
