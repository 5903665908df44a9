import { type Day, formatDay, type Periods, spelledDay } from '#domain/calendar';
import type { WorkspaceTransaction } from '#platform/database';
import { emptyTally, type PeriodRange, type Tallies, type Tally, TALLY_FIELDS } from '#domain/metrics';
import type { ReportContext } from '../engine/report-context';

/** Those that totals are made of. */
const TOTAL_FIELDS = TALLY_FIELDS.filter(
  (field) => !/^opening_|^(expansion|contraction)_customers/.test(field),
);

const sumsOf = (fields: readonly string[]): string =>
  fields.map((field) => `coalesce(sum("${field}"), 0)::text AS "${field}"`).join();

type TallyRow = Partial<Record<(typeof TALLY_FIELDS)[number], string>>;

/** The projector's tallies of the range's periods, and one before them that stands for all earlier history. */
export async function rolledUpTallies(
  { tx, money }: ReportContext,
  periods: Periods,
  { first, last }: PeriodRange,
): Promise<Tallies> {
  const firstDay = periods.firstDay(first);
  const rows = await tx.rows<TallyRow & { first_day: string }>(
    `SELECT first_day, ${sumsOf(TALLY_FIELDS)} FROM period_tallies
     WHERE "interval" = $1 AND first_day BETWEEN $2 AND $3 AND currency = $4 GROUP BY first_day`,
    [periods.interval, formatDay(firstDay), formatDay(periods.lastDay(last)), money.currency],
  );
  const [before = emptyTally()] = await totalsBefore(tx, money.currency, [firstDay]);
  return new Map(rows.map((row) => [periods.indexOf(spelledDay(row.first_day)), tallyOf(row)])).set(
    first - 1,
    before,
  );
}

/** Tallies by day that give the right totals at the ends of these days, which are in order, and say nothing else. */
export async function rolledUpTotals({ tx, money }: ReportContext, days: Day[]): Promise<Tallies> {
  const totals = await totalsBefore(
    tx,
    money.currency,
    days.map((day) => day + 1),
  );
  const sinceLast = (total: Tally, last = emptyTally()): Tally => ({
    ...total,
    ...Object.fromEntries(TOTAL_FIELDS.map((field) => [field, total[field] - last[field]])),
  });
  return new Map(totals.map((total, index) => [days[index] ?? 0, sinceLast(total, totals[index - 1])]));
}

/** Whole years, then whole months, then days. Only the totals that this leads to mean anything. */
async function totalsBefore(tx: WorkspaceTransaction, currency: string, days: Day[]): Promise<Tally[]> {
  const rows = await tx.rows<TallyRow>(
    `SELECT ${sumsOf(TOTAL_FIELDS)} FROM unnest($2::date[]) AS day,
       LATERAL (VALUES ('year', date '-infinity', date_trunc('year', day::timestamp)::date),
                       ('month', date_trunc('year', day::timestamp)::date, date_trunc('month', day::timestamp)::date),
                       ('day', date_trunc('month', day::timestamp)::date, day)) AS part (length, since, until)
       LEFT JOIN LATERAL (
         SELECT * FROM period_tallies WHERE "interval" = length AND first_day >= since AND first_day < until AND currency = $1 OFFSET 0
       ) tallies ON true
     GROUP BY day ORDER BY day`,
    [currency, days.map(formatDay)],
  );
  return rows.map(tallyOf);
}

function tallyOf(row: TallyRow): Tally {
  return {
    ...emptyTally(),
    ...Object.fromEntries(TALLY_FIELDS.map((field) => [field, BigInt(row[field] ?? 0)])),
  };
}
