import { strictEqual } from 'node:assert';
import { execFileSync } from 'node:child_process';
import { existsSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { spelledDay } from '#domain/calendar';
import { CLI } from '../support/cli';
import { startServer, temporaryDirectory } from '../support/server';
import { COLUMNS, recomputeSql } from './baselines';
import { measured } from './command';
import { BENCH_NOW, benchHistory } from './dataset';
import { record } from './figures';
import { formatSeconds, quantile, quantileOf } from './measure';

/** Installed on first use, since it is large and nothing else needs it. */
const DUCKDB = '@duckdb/node-api@1.5.6-r.1';
const DUCKDB_FOLDER = path.resolve(__dirname, '../../node_modules/.cache/duckdb');
const RUNS = 3;

function writeCsv(file, names, rows) {
  writeFileSync(
    file,
    [names, ...rows.map((row) => names.map((name) => row[name] ?? ''))]
      .map((cells) => `${cells.join()}\n`)
      .join(''),
  );
}

export async function analyze(size) {
  if (!existsSync(path.join(DUCKDB_FOLDER, 'node_modules/@duckdb/node-api')))
    execFileSync('npm', ['install', '--prefix', DUCKDB_FOLDER, '--no-audit', '--no-fund', DUCKDB], {
      stdio: 'ignore',
    });
  const directory = temporaryDirectory();
  const [invoices, plans] = ['invoices.csv', 'plans.csv'].map((name) => path.join(directory, name));
  try {
    const history = benchHistory(size);
    writeCsv(invoices, Object.keys(COLUMNS), history.invoices);
    writeCsv(plans, ['id', 'name', 'billing_freq', 'currency'], history.plans);
    history.invoices.length = 0;
    const query = recomputeSql(
      `read_csv('${invoices}')`,
      'LATERAL (SELECT unnest(generate_series(0, months)) AS step)',
      'to_months(step::int)',
    );
    const [baselines, runs] = [[], []];
    for (let run = 0; run < RUNS; run++) {
      baselines.push(await measured([path.join(__dirname, 'duckdb.mjs'), DUCKDB_FOLDER, query]));
      runs.push(await measured([CLI, 'analyze', invoices, plans, '--now', BENCH_NOW, '--format', 'json']));
    }
    for (const { end_date, total_mrr } of JSON.parse(runs[0].output).result.slice(0, -2))
      strictEqual(total_mrr, history.mrrAfter(spelledDay(end_date)), `MRR on ${end_date}`);
    const [duckDb, own] = [baselines, runs].map((all) =>
      quantileOf(
        0.5,
        all.map(({ seconds }) => seconds),
      ),
    );
    record('Baseline: DuckDB reads the CSV and recomputes', formatSeconds(duckDb));
    record(
      'runrate analyze',
      `${formatSeconds(own)}, ${runs[0].megabytes} MB`,
      `${(own / duckDb).toFixed(1)} x DuckDB`,
    );
  } finally {
    rmSync(directory, { recursive: true });
  }
  await clientStart();
}

async function clientStart() {
  const server = await startServer();
  try {
    const bare = await quantile(0.5, 9, () => measured(['-e', '']));
    const call = await quantile(0.5, 9, () =>
      measured([CLI, 'reports', 'summary', '--api-url', server.url, '--api-key', server.key]),
    );
    record(
      'runrate reports summary, from start to end',
      formatSeconds(call),
      `${(call / bare).toFixed(1)} x an empty Node script`,
    );
  } finally {
    await server.stop();
  }
}
