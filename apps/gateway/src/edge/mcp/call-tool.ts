import type { CallToolResult } from '@modelcontextprotocol/sdk/types.js';
import type { FastifyRequest } from 'fastify';
import { answerSchemaOf, type ApiDocument, mapAmounts, operationAt } from '#platform/api-shapes';
import { getOrCreate } from '#domain/collections';
import { formatMoney } from '#domain/money';
import type { RouteTool } from './tools';

const PASSED_HEADERS =
  /^(host|authorization|cookie|origin|sec-fetch-site|user-agent|x-workspace-id|x-operator-access|x-forwarded-.*)$/;
/** More would crowd out everything else that a model is reading. */
const MAX_ANSWER_BYTES = 2 ** 20 + 2 ** 16;
const SAMPLE_AMOUNT = 123_456;

const failure = (text: string): CallToolResult => ({ isError: true, content: [{ type: 'text', text }] });

/** Goes through the tool's route as the caller, so that the same permissions, quotas and log apply. */
export async function callTool(
  request: FastifyRequest,
  document: ApiDocument,
  { method, path: template }: RouteTool,
  given: Record<string, unknown>,
): Promise<CallToolResult> {
  const rest = new Map(Object.entries(given).filter(([name, value]) => value !== null && name !== 'format'));
  let path = template;
  for (const [place, name = ''] of template.matchAll(/\{(\w+)\}/g)) {
    const value = rest.get(name);
    if (typeof value !== 'string' || /^\.{0,2}$/.test(value)) return failure(`${name} is required, as text`);
    path = path.replace(place, encodeURIComponent(value.toWellFormed()));
    rest.delete(name);
  }
  const operation = operationAt(document, method, path);
  if (!operation) return failure(`There is no ${path.slice(0, 80)}`);
  const isInQuery = (name: string): boolean =>
    !operation.requestBody || (operation.parameters ?? []).some((one) => one.name === name);
  const query = [...rest]
    .filter(([name]) => isInQuery(name))
    .map(([name, value]): [string, string] => [
      name,
      typeof value === 'string' ? value : JSON.stringify(value),
    ]);

  const response = await request.server.inject({
    method,
    url: `${path}?${new URLSearchParams(query).toString()}`,
    headers: Object.fromEntries(
      Object.entries(request.headers).filter(([name]) => PASSED_HEADERS.test(name)),
    ),
    remoteAddress: request.socket.remoteAddress,
    body: operation.requestBody && Object.fromEntries([...rest].filter(([name]) => !isInQuery(name))),
  });
  if (response.statusCode >= 400) return failure(response.body);
  if (response.rawPayload.length > MAX_ANSWER_BYTES)
    return failure(
      'The answer is larger than 1 MiB. Ask for fewer dates or a longer interval, or set limit.',
    );
  const answer = response.json<Record<string, unknown>>();
  const fields = new Map<string | undefined, Set<string>>();
  mapAmounts(document, answerSchemaOf(operation), answer, (_, currency, name) =>
    getOrCreate(fields, currency, () => new Set()).add(name),
  );
  const structuredContent = {
    units: {
      amounts: amountUnits(fields),
      rates: 'Rates and percentages are out of 100. A ratio over zero is null.',
    },
    ...answer,
  };
  return { structuredContent, content: [{ type: 'text', text: JSON.stringify(structuredContent) }] };
}

function amountUnits(fields: Map<string | undefined, Set<string>>): string {
  const sentences = [...fields].flatMap(([currency, names]) =>
    currency
      ? `In ${currency.toUpperCase()}, ${SAMPLE_AMOUNT} is ${formatMoney(SAMPLE_AMOUNT, currency)}: ${[...names].join(', ')}.`
      : [],
  );
  return ['Amounts of money are whole minor units, such as cents.', ...sentences].join(' ');
}
