import { type Command, Option } from 'commander';
import { examples } from '../global-flags';
import { ACCOUNT_CALLS } from './account-calls';
import { AUDIT_CALLS } from './audit-calls';
import { BILLING_CALLS } from './billing-calls';
import { type Call, type CallGroup, withBody } from './call';
import { DATA_CALLS } from './data-calls';
import { ENTITLEMENT_CALLS } from './entitlement-calls';
import type { Order } from './make-call';
import { REPORTING_CALLS } from './reporting-calls';
import type { CallFlags } from './flags';

const QUERY: Call = {
  usage: 'query <sql>',
  summary: 'run one SELECT over the reporting views',
  route: 'POST /query',
  bodyField: 'sql',
  examples: ['"SELECT country, count(*) FROM customers GROUP BY 1"'],
};

const ANY_ROUTE: Call = {
  usage: 'api <method> <path>',
  summary: 'call any route',
  route: '',
  body: 'optional',
  examples: [
    'GET /reports/mrr date=20250101-20251231 interval=quarter',
    ...withBody({ id: 'cus_1', name: 'Acme' }, 'POST /data/customers'),
  ],
};

export const CALLS = [
  ...REPORTING_CALLS,
  QUERY,
  ...AUDIT_CALLS,
  DATA_CALLS,
  BILLING_CALLS,
  ENTITLEMENT_CALLS,
  ...ACCOUNT_CALLS,
  ANY_ROUTE,
];

export function registerCalls(program: Command): void {
  for (const member of CALLS) register(program, [], member);
}

/** Returns an example of it, for its parent's help. */
function register(parent: Command, above: string[], member: Call | CallGroup): string {
  const command = parent
    .command('members' in member ? member.name : member.usage)
    .description(member.summary);
  const words = [...above, command.name()];
  const samples =
    'members' in member
      ? member.members.map((inner) => register(command, words, inner)).slice(0, 3)
      : (member.examples ?? ['']).map((rest) => [...words, rest].join(' ').trim());
  command.addHelpText('after', examples(...samples));
  if (!('members' in member)) addAction(command, member);
  return samples[0] ?? '';
}

function addAction(command: Command, call: Call): void {
  const parameterNames = new Map<string, string>();
  for (const [flag, [parameter, help]] of Object.entries(call.flags ?? {})) {
    const option = new Option(flag, help);
    command.addOption(option);
    parameterNames.set(option.attributeName(), parameter);
  }
  if (call.body)
    command.option('--body <json>', 'JSON, @file, or - for standard input, which is also the default');
  command
    .option('--columns <names>', "a table's columns, separated by commas")
    .argument('[name=value...]', 'more query parameters')
    .action(async () => {
      const flags = command.optsWithGlobals<CallFlags & Record<string, string | boolean | undefined>>();
      const words = command.processedArgs.slice(0, -1) as string[];
      const query = Object.fromEntries([
        ...[...parameterNames].map(([name, parameter]) => [parameter, flags[name]?.toString()] as const),
        ...(command.processedArgs.at(-1) as string[]).map(parameterOf),
      ]);
      const { makeCall } = await import('./make-call.js');
      process.exitCode = await makeCall({ query, hasCsv: call.hasCsv, ...orderFor(call, words) }, flags);
    });
}

function orderFor(call: Call, words: string[]): Omit<Order, 'query'> {
  if (call === ANY_ROUTE) {
    const [method = '', path = ''] = words;
    const takesBody = /^(POST|PUT|PATCH)$/i.test(method);
    return {
      method: method.toUpperCase(),
      path: path.replace(/^\/*/, '/'),
      body: takesBody ? 'optional' : undefined,
      isVerbatim: true,
    };
  }
  const [method = '', template = ''] = call.route.split(' ');
  if (call.bodyField)
    return { method, path: template, ownBody: JSON.stringify({ [call.bodyField]: words[0] }) };
  return { method, path: template.replace(/\{\w+\}/g, () => pathStep(words.shift() ?? '')), body: call.body };
}

function pathStep(word: string): string {
  // An address drops these, and would name another route.
  if (/^\.{0,2}$/.test(word)) throw new Error(`"${word}" cannot be an id or a name`);
  return encodeURIComponent(word);
}

function parameterOf(word: string): readonly [string, string] {
  const at = word.indexOf('=');
  if (at < 1) throw new Error(`unexpected argument "${word}": a query parameter is written name=value`);
  return [word.slice(0, at), word.slice(at + 1)];
}
