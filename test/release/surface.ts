// What programs are written against, and what counts as breaking it.
import path from 'node:path';
import { Command } from 'commander';
import { resolved } from '#platform/api-shapes';
import { addCommands } from '../../apps/cli/src/commands';

export const RELEASES = path.resolve(__dirname, '../fixtures/releases');
export const LATER = '2025-06-20T12:00:00Z';
export const SECRET_KEY = 'locks-the-secrets-in-the-recorded-backups';

/** Each command, and each with each of its flags. */
export function commandsOffered(command = addCommands(new Command('runrate')), above = '') {
  const words = `${above} ${command.name()}`.trim();
  return [
    words,
    ...command.options.map(({ long }) => `${words} ${long}`),
    ...command.commands.flatMap((inner) => commandsOffered(inner, words)),
  ];
}

export async function toolsOffered(server) {
  const { result } = await server.post('/mcp', { jsonrpc: '2.0', id: 1, method: 'tools/list' });
  return result.tools.map(({ name }) => name);
}

/** Whatever in `current` would fail a program that was written against `released`. */
export function breaksBetween(released, current) {
  const breaks = [];
  const compare = (place, before, after, isRequest) => {
    const [old, now] = [resolved(released, before ?? {}), resolved(current, after ?? {})];
    if (old.type !== now.type) breaks.push(`${place}: was ${old.type}, is ${now.type}`);
    if (isRequest ? old.nullable && !now.nullable : now.nullable && !old.nullable)
      breaks.push(`${place}: nullable has changed`);
    if (isRequest && now.enum && (old.enum ?? [null]).some((value) => !now.enum.includes(value)))
      breaks.push(`${place}: takes fewer values`);
    const [needed, promised] = isRequest ? [now.required, old.required] : [old.required, now.required];
    for (const name of needed ?? [])
      if (!promised?.includes(name)) breaks.push(`${place}.${name}: required has changed`);
    for (const [name, field] of Object.entries(old.properties ?? {})) {
      if (now.properties?.[name]) compare(`${place}.${name}`, field, now.properties[name], isRequest);
      else breaks.push(`${place}.${name}: is gone`);
    }
    for (const part of ['items', 'additionalProperties'])
      if (typeof old[part] === 'object') compare(`${place}[]`, old[part], now[part], isRequest);
    old.oneOf?.forEach((one, index) => compare(place, one, now.oneOf?.[index], isRequest));
  };
  const asObject = (parameters = []) => ({
    properties: Object.fromEntries(parameters.map(({ name, schema }) => [name, schema])),
    required: parameters.filter(({ required }) => required).map(({ name }) => name),
  });
  const compareContent = (place, before, after, isRequest) => {
    for (const [type, { schema }] of Object.entries(before?.content ?? {})) {
      if (after?.content?.[type]) compare(place, schema, after.content[type].schema, isRequest);
      else breaks.push(`${place}: ${type} is gone`);
    }
  };
  for (const [route, methods] of Object.entries(released.paths)) {
    for (const [method, before] of Object.entries(methods)) {
      const [place, after] = [`${method} ${route}`, current.paths[route]?.[method]];
      if (!after) {
        breaks.push(`${place}: is gone`);
        continue;
      }
      compare(`${place} parameters`, asObject(before.parameters), asObject(after.parameters), true);
      compareContent(`${place} body`, before.requestBody, after.requestBody, true);
      for (const [status, answer] of Object.entries(before.responses))
        compareContent(`${place} ${status}`, answer, after.responses[status], false);
    }
  }
  return breaks;
}
