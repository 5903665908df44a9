import { DAY_MS, formatDay } from '#domain/calendar';
import { inspect } from '#domain/data-health';
import { foldWithWorkings } from '#domain/mrr';
import { DEFAULT_MRR_RULES, invoiceReader, Refusal } from '#domain/records';
import { type Customer, generateCustomer } from './customer';
import type { Line } from './ledger';
import { PLANS } from './offers';
import type { Movement } from './true-history';

export interface Outcome extends Customer {
  got: Movement[];
  findings: string[];
  isRight: boolean;
}

function read(row: Line) {
  const line = invoiceReader.read({ ...row, customer_id: 'c', currency: 'usd' });
  if (line instanceof Refusal) throw new Error(`${JSON.stringify(line)}: ${spellLine(row)}`);
  return line;
}

/** The only place that calls the fold. */
function askRunrate({ lines: rows, today }: Customer) {
  const lines = rows.map(read);
  const now = (today + 1) * DAY_MS - 60_000;
  const history = foldWithWorkings([{ lines, plans: PLANS }], DEFAULT_MRR_RULES, now);
  return {
    got: history.movements.flatMap(({ day, type, mrrChange }): Movement[] =>
      type ? [[day, type, mrrChange]] : [],
    ),
    findings: inspect(history.workings).map(({ kind }) => kind),
  };
}

export function tryCustomers(count: number, firstSeed = 0): Outcome[] {
  return Array.from({ length: count }, (_, index) => {
    const customer = generateCustomer(firstSeed + index);
    const { got, findings } = askRunrate(customer);
    return { ...customer, got, findings, isRight: spellHistory(got) === spellHistory(customer.expected) };
  });
}

/** Tells of the `count` customers with the fewest lines, since those are the easiest to follow. */
export function spellSmallest(outcomes: Outcome[], count: number): string {
  const smallest = outcomes.toSorted((a, b) => a.lines.length - b.lines.length).slice(0, count);
  return smallest.map(spellOutcome).join('\n\n');
}

function spellOutcome({ seed, today, traits, ambiguities, lines, expected, got, findings }: Outcome): string {
  const startOf = (line: Line) => `${line.start_date ?? line.date} ${line.date}`;
  return [
    `seed ${seed}, on ${formatDay(today)}: ${[...traits].join('; ')}`,
    ...lines.toSorted((a, b) => startOf(a).localeCompare(startOf(b))).map((line) => `  ${spellLine(line)}`),
    `  expected  ${spellHistory(expected)}`,
    `  got       ${spellHistory(got)}`,
    `  ambiguous ${ambiguities.join(', ') || 'no'}; findings: ${findings.join(', ') || 'none'}`,
  ].join('\n');
}

function spellLine({ id, date, type, plan_id, amount_cents, start_date, end_date, ...rest }: Line): string {
  const period = start_date && `${start_date}..${end_date ?? ''}`;
  const others = Object.entries(rest).flatMap(([name, value]) =>
    value === undefined ? [] : `${name}=${value}`,
  );
  return [id, date, type === 'subscription' ? undefined : type, plan_id, amount_cents, period, ...others]
    .filter((part) => part !== undefined)
    .join(' ');
}

function spellHistory(movements: Movement[]): string {
  return movements.map(([day, type, change]) => `${formatDay(day)} ${type} ${change}`).join(', ');
}
