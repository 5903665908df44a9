import { strictEqual } from 'node:assert';
import { spelledDay } from '#domain/calendar';
import { FIVE_YEARS } from './dataset';
import { quantile, seconds } from './measure';

const CLIENTS = 2;

/** Sends the bodies in order from several clients, and checks that every row had the expected outcome. */
export async function send(server, kind, bodies, outcome) {
  const queue = bodies.values();
  const client = async () => {
    for (const body of queue) {
      const { result, counts } = await server.post(`/data/${kind}`, body);
      strictEqual(counts[outcome], result.length, `Rows were not all ${outcome}: ${JSON.stringify(counts)}`);
    }
  };
  await Promise.all(Array.from({ length: CLIENTS }, client));
}

/** Seconds from the first request until a consistent read answers. The totals are checked afterwards. */
export async function importAll(server, { history, bodies }, outcome) {
  const taken = await seconds(async () => {
    await server.load('plans', history.plans);
    await send(server, 'customers', bodies.customers, outcome);
    await send(server, 'invoices', bodies.invoices, outcome);
    await server.get('/reports/summary');
  });
  await checkTotals(server, history);
  return taken;
}

/** The last two months are left out: the generator's own figures are not exact while renewals are pending. */
export async function checkTotals(server, history) {
  const { result } = await server.get(`/reports/mrr?date=${FIVE_YEARS}`);
  strictEqual(result.length, 60);
  for (const { end_date, total_mrr } of result.slice(0, -2)) {
    strictEqual(total_mrr, history.mrrAfter(spelledDay(end_date)), `MRR on ${end_date}`);
  }
}

/** The 95th percentile, in seconds, from sending one invoice to reading its customer with it. */
export function oneInvoiceVisible(server, series, runs = 100) {
  return quantile(0.95, runs, async (run) => {
    const [id, customer_id] = [`${series}-${run}`, `c${String(run + 1).padStart(5, '0')}`];
    const line = {
      id,
      customer_id,
      subscription_id: id,
      type: 'subscription',
      date: '2025-12-30',
      amount: 100,
      plan_id: 'team-monthly',
    };
    await server.load('invoices', line);
    const { current_subscriptions } = await server.get(`/customers/${customer_id}`);
    strictEqual(
      current_subscriptions.some(({ subscription_id }) => subscription_id === id),
      true,
    );
  });
}
