import { isPlainObject } from '#domain/collections';
import { type ApiDocument, resolved, type Schema } from './document';

type Visit = (amount: number, currency: string | undefined, name: string) => unknown;

/** Beside a billed currency, these are in the answer's all the same. */
function isConverted(name: string, { description = '' }: Schema): boolean {
  return /_base_currency$|^(converted|cumulative)_/.test(name) || description.includes("answer's currency");
}

/** A copy of an answer in which each amount of money, which the document marks as int64, is what `visit` makes of it. */
export function mapAmounts(document: ApiDocument, schema: Schema, answer: unknown, visit: Visit): unknown {
  const textOf = (value: unknown): string | undefined => (typeof value === 'string' ? value : undefined);
  const ofAnswer = isPlainObject(answer) ? textOf(answer.base_currency ?? answer.currency) : undefined;

  const walk = (part: Schema, value: unknown, name: string, nearest: string | undefined): unknown => {
    const whole = resolved(document, part);
    const own =
      whole.oneOf
        ?.map((one) => resolved(document, one))
        .find(({ type }) => (type === 'array') === Array.isArray(value)) ?? whole;
    if (typeof value === 'number' && own.format === 'int64')
      return visit(value, isConverted(name, own) ? ofAnswer : nearest, name);
    if (Array.isArray(value)) return value.map((item: unknown) => walk(own.items ?? {}, item, name, nearest));
    if (!isPlainObject(value)) return value;
    const others = typeof own.additionalProperties === 'object' ? own.additionalProperties : {};
    const isByCurrency = own.description?.includes('by currency') ?? false;
    return Object.fromEntries(
      Object.entries(value).map(([key, inner]) => [
        key,
        isByCurrency
          ? walk(others, inner, name, key)
          : walk(own.properties?.[key] ?? others, inner, key, textOf(value.currency) ?? nearest),
      ]),
    );
  };
  return walk(schema, answer, '', ofAnswer);
}
