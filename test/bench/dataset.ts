import { dayOf } from '#domain/calendar';
import { chunksOf } from '#domain/collections';
import { generateHistory } from '../../apps/cli/src/demo';

const BATCH_ROWS = 5_000;
export const BENCH_NOW = '2025-12-31T12:00:00Z';
export const FIVE_YEARS = '20210101-20251231';

const INVOICES_PER_CUSTOMER = 17.5;

/** Five years of history with about this many invoice lines. */
export function benchHistory(invoices) {
  const [firstSignup, lastDay] = [dayOf(2021, 1, 1), dayOf(2025, 12, 31)];
  return generateHistory({
    customers: Math.ceil(invoices / INVOICES_PER_CUSTOMER),
    firstSignup,
    lastSignup: lastDay,
    lastDay,
  });
}

/** Serialised beforehand, so that neither side is timed making its input. */
export function bodiesOf(rows) {
  return [...chunksOf(rows, BATCH_ROWS)].map((batch) => Buffer.from(JSON.stringify(batch)));
}

export function benchDataset(invoices) {
  const history = benchHistory(invoices);
  const charges = history.invoices.filter(({ amount_cents }) => amount_cents > 0);
  const every = Math.floor((100 * charges.length) / history.invoices.length);
  const edits = charges
    .filter((_, index) => index % every === 0)
    .map((line) => ({ ...line, amount_cents: line.amount_cents + 1200 }));
  return {
    history,
    bodies: {
      customers: bodiesOf(history.customers),
      invoices: bodiesOf(history.invoices),
      edits: bodiesOf(edits),
    },
  };
}
