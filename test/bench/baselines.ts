// What PostgreSQL alone takes for the same data: the figures that Runrate's are divided by.
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { from as copyFrom } from 'pg-copy-streams';
import { chunksOf } from '#domain/collections';
import { quantile, seconds } from './measure';

export const COLUMNS = {
  id: 'text PRIMARY KEY',
  customer_id: 'text NOT NULL',
  subscription_id: 'text',
  plan_id: 'text',
  type: 'text NOT NULL',
  date: 'timestamptz NOT NULL',
  start_date: 'timestamptz',
  end_date: 'timestamptz',
  amount_cents: 'bigint',
  currency: 'text',
  quantity: 'integer',
  prorated: 'boolean',
  cancel_reason: 'text',
};

export async function copyBaseline(database, invoices) {
  const names = Object.keys(COLUMNS);
  await database.query(`
    DROP TABLE IF EXISTS baseline;
    CREATE TABLE baseline (${names.map((name) => `${name} ${COLUMNS[name]}`).join(', ')});
    CREATE INDEX ON baseline (customer_id)`);
  const chunks = [...chunksOf(invoices, 5_000)].map((rows) =>
    Buffer.from(rows.map((row) => `${names.map((name) => row[name] ?? '\\N').join('\t')}\n`).join('')),
  );
  return seconds(() => pipeline(Readable.from(chunks), database.query(copyFrom('COPY baseline FROM STDIN'))));
}

/** Monthly movements the way people write them in SQL. It knows no proration, grace or refund. */
export function recomputeSql(
  source,
  steps = 'generate_series(0, months) AS step',
  monthsOfStep = 'make_interval(months => step)',
) {
  return `
    WITH lines AS (
      SELECT customer_id, date_trunc('month', start_date) AS first_month, amount_cents,
             CASE WHEN plan_id LIKE '%yearly' THEN 12 ELSE 1 END AS months
      FROM ${source} WHERE type = 'subscription' AND prorated IS NULL
    ), levels AS (
      SELECT customer_id, first_month + ${monthsOfStep} AS month,
             sum(CASE WHEN step < months THEN amount_cents / months ELSE 0 END) AS mrr
      FROM lines, ${steps} GROUP BY 1, 2
    ), changes AS (
      SELECT month, mrr, lag(mrr, 1, 0) OVER history AS before, row_number() OVER history AS nth
      FROM levels WINDOW history AS (PARTITION BY customer_id ORDER BY month)
    )
    SELECT month, sum(mrr) AS total_mrr,
           sum(mrr) FILTER (WHERE nth = 1) AS new,
           sum(mrr) FILTER (WHERE nth > 1 AND before = 0) AS reactivation,
           sum(mrr - before) FILTER (WHERE before > 0 AND mrr > before) AS expansion,
           sum(mrr - before) FILTER (WHERE mrr > 0 AND mrr < before) AS contraction,
           sum(-before) FILTER (WHERE mrr = 0) AS churn
    FROM changes GROUP BY month ORDER BY month`;
}

export async function recomputeBaseline(database) {
  await database.query('ANALYZE baseline');
  return quantile(0.5, 3, () => database.query(recomputeSql('baseline')));
}
