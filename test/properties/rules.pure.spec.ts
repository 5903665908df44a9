import fc from 'fast-check';
import { DAY_MS, dayOf, INTERVALS, Periods, spelledDay } from '#domain/calendar';
import { groupBy } from '#domain/collections';
import { generateHistory } from '../../apps/cli/src/demo';
import { monthlyMrrReport, mrrTimeline, TallySheet } from '#domain/metrics';
import { foldCustomer, MOVEMENT_TYPES } from '#domain/mrr';
import { DEFAULT_SETTINGS, invoiceReader, planReader } from '#domain/records';
import { invoiceRows, mrrRules, PLANS, SEED } from '../support/stories';

const plans = new Map(PLANS.map((plan) => [plan.id, plan]));
const read = (rows) => rows.map((row) => invoiceReader.read(row));
const oneCustomer = invoiceRows(['c']).map(read);
const anyTime = fc
  .integer({ min: 0, max: 24 * 700 })
  .map((hours) => Date.parse('2024-01-01') + hours * 3_600_000);
const sum = (rows, field) => rows.reduce((total, row) => total + row[field], 0);
const check = (numRuns, property) => fc.assert(property, { seed: SEED, numRuns });

test('the order of the lines does not matter', () => {
  const withShuffle = oneCustomer.chain((lines) =>
    fc.tuple(fc.constant(lines), fc.shuffledSubarray(lines, { minLength: lines.length })),
  );
  check(
    1_000,
    fc.property(withShuffle, mrrRules, anyTime, ([lines, shuffled], rules, now) => {
      expect(foldCustomer(shuffled, plans, rules, now)).toEqual(foldCustomer(lines, plans, rules, now));
    }),
  );
});

test("movements sum to the running subscriptions' MRR, and each one's lines sum to it", () => {
  check(
    1_000,
    fc.property(oneCustomer, mrrRules, anyTime, (lines, rules, now) => {
      const { movements, subscriptions } = foldCustomer(lines, plans, rules, now);
      for (const currency of ['usd', 'eur']) {
        const inCurrency = (rows) => rows.filter((row) => row.currency === currency);
        expect(sum(inCurrency(movements), 'mrrChange')).toBe(sum(inCurrency(subscriptions), 'mrr'));
      }
      expect(sum(movements, 'customerCountChange')).toBe(subscriptions.length > 0 ? 1 : 0);
      expect(sum(movements, 'quantityChange')).toBe(sum(subscriptions, 'quantity'));
      for (const movement of movements) {
        expect(sum(movement.lines, 'mrr')).toBe(movement.mrrChange);
        expect(movement.mrrAfter).toBeGreaterThanOrEqual(0);
      }
      const entrances = movements.filter(({ customerCountChange }) => customerCountChange !== 0);
      expect(entrances.map(({ type }) => type).join(' ')).toMatch(/^(new( churn reactivation)*( churn)?)?$/);
    }),
  );
});

test('nothing changes before the time that a fold names as due', () => {
  check(
    1_000,
    fc.property(oneCustomer, mrrRules, anyTime, (lines, rules, now) => {
      const history = foldCustomer(lines, plans, rules, now);
      const justBefore = (history.dueAt ?? now + 5_000 * DAY_MS) - 1;
      expect(justBefore).toBeGreaterThanOrEqual(now);
      expect(foldCustomer(lines, plans, rules, justBefore)).toEqual(history);
    }),
  );
});

describe('timelines', () => {
  const [firstDay, lastDay] = [dayOf(2023, 12, 1), dayOf(2025, 12, 31)];
  const histories = fc.tuple(invoiceRows(['a', 'b', 'c', 'd']).map(read), mrrRules).map(([lines, rules]) =>
    [...groupBy(lines, (line) => line.customer_id).values()].map(
      (own) =>
        foldCustomer(
          own.map((line) => ({ ...line, currency: 'usd' })),
          plans,
          rules,
          Date.parse('2025-12-15'),
        ).movements,
    ),
  );

  function timeline(customers, interval) {
    const periods = new Periods(interval);
    const sheet = new TallySheet(periods);
    for (const movements of customers) sheet.add(movements);
    return mrrTimeline(sheet.tallies(), periods, {
      first: periods.indexOf(firstDay),
      last: periods.indexOf(lastDay),
    });
  }

  test('days agree with weeks, months, quarters and years', () => {
    const sums = [...MOVEMENT_TYPES, 'mrr_diff', 'customers_diff', 'new_customers', 'churn_customers'];
    check(
      40,
      fc.property(histories, (customers) => {
        const days = timeline(customers, 'day');
        for (const row of INTERVALS.slice(1).flatMap((interval) => timeline(customers, interval))) {
          const own = days.filter(({ date }) => date >= row.date && date <= row.end_date);
          const { total_mrr, total_customers } = own.at(-1);
          expect(row).toMatchObject({
            total_mrr,
            total_customers,
            ...Object.fromEntries(sums.map((field) => [field, sum(own, field)])),
          });
        }
      }),
    );
  });

  test('totals and retention equal a count of the customers, one by one', () => {
    const mrrAfter = (movements, day) => movements.findLast((movement) => movement.day <= day)?.mrrAfter ?? 0;
    const isCustomerAfter = (movements, day) =>
      sum(
        movements.filter((movement) => movement.day <= day),
        'customerCountChange',
      ) > 0;
    const expectPercentage = (got, part, whole) =>
      whole === 0
        ? expect(got).toBeNull()
        : expect(Math.abs(got - (100 * part) / whole)).toBeLessThan(0.005_001);
    check(
      100,
      fc.property(histories, fc.constantFrom('month', 'quarter'), (customers, interval) => {
        for (const row of timeline(customers, interval)) {
          const all = customers.map((movements) => {
            const [start, end] = [
              mrrAfter(movements, spelledDay(row.date) - 1),
              mrrAfter(movements, spelledDay(row.end_date)),
            ];
            const [was, is] = [spelledDay(row.date) - 1, spelledDay(row.end_date)].map((day) =>
              isCustomerAfter(movements, day),
            );
            return { start, end, capped: Math.min(start, end), was, is };
          });
          const opening = all.filter(({ was }) => was);
          expect(row.total_mrr).toBe(sum(all, 'end'));
          expect(row.total_mrr).toBe(sum(all, 'start') + row.mrr_diff + row.fx_adjustment);
          expect(row.total_customers).toBe(all.filter(({ is }) => is).length);
          expectPercentage(row.nrr, sum(opening, 'end'), sum(opening, 'start'));
          expectPercentage(row.mrr_retention_rate, sum(opening, 'capped'), sum(opening, 'start'));
          expectPercentage(row.customer_churn_rate, opening.filter(({ is }) => !is).length, opening.length);
        }
      }),
    );
  });
});

test('generated businesses show the MRR that they were generated to have', () => {
  const [firstSignup, lastDay] = [dayOf(2023, 1, 1), dayOf(2025, 12, 31)];
  const history = generateHistory({ customers: 1_500, firstSignup, lastSignup: lastDay, lastDay, seed: 3 });
  const demoPlans = new Map(history.plans.map((plan) => [plan.id, planReader.read(plan)]));
  const settled = monthlyMrrReport(
    read(history.invoices),
    demoPlans,
    DEFAULT_SETTINGS,
    lastDay * DAY_MS,
  ).result.slice(0, -2);
  expect(settled).toHaveLength(34);
  expect(settled.map((row) => row.total_mrr)).toEqual(
    settled.map((row) => history.mrrAfter(spelledDay(row.end_date))),
  );
});
