import type { Day } from '#domain/calendar';
import { getOrCreate } from '#domain/collections';
import { mergedRates, type RateSeries } from '#domain/fx';
import { fieldTypes, type FieldType, isPlainObject, quoted, Refusal } from '#domain/records';
import { exactRate, rateDay } from './rate-fields';
import { RateInputError, required } from './rate-input-error';

/** Reads `[{date, from, to, rate}]`, or one such object. Of two rows for a pair and a day, the later wins. */
export function readRateRows(given: unknown): RateSeries[] {
  const pairs = new Map<string, { from: string; to: string; rates: [Day, string][] }>();
  for (const [index, row] of (Array.isArray(given) ? (given as unknown[]) : [given]).entries()) {
    const { day, from, to, rate } = readRow(row, `Row ${index + 1}`);
    getOrCreate(pairs, from + to, () => ({ from, to, rates: [] })).rates.push([day, rate]);
  }
  return [...pairs.values()].map((pair) => ({ ...pair, origin: 'manual', rates: mergedRates(pair.rates) }));
}

function readRow(row: unknown, place: string) {
  if (!isPlainObject(row)) {
    throw new RateInputError(
      `${place} must be an object with date, from, to and rate, not ${quoted(row ?? 'empty')}`,
    );
  }
  const field = <Value>(name: string, type: FieldType<Value>): Value =>
    required(
      `${place}: ${name}`,
      row[name] === undefined ? new Refusal('is required') : type.read(row[name]),
    );
  const day = field('date', rateDay);
  const from = field('from', fieldTypes.currency);
  const to = field('to', fieldTypes.currency);
  if (from === to) throw new RateInputError(`${place}: to must differ from from, but both are ${to}`);
  return { day, from, to, rate: field('rate', exactRate) };
}
