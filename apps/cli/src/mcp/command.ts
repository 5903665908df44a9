import type { Command } from 'commander';
import { examples } from '../global-flags';

export function registerMcp(program: Command): void {
  const command = program
    .command('mcp')
    .description("serve a server's MCP tools over standard input and output")
    .addHelpText('after', examples('mcp --api-url https://runrate.example.com'))
    .action(async () => (await import('./bridge.js')).bridgeToServer(command.optsWithGlobals()));
}
