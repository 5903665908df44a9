// Jest's global setup for the system tests: one migrated data directory, which `copyTemplate` hands to servers.
import { appendFileSync, mkdtempSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import path from 'node:path';

const require = createRequire(import.meta.url);

export default async function makeTemplate() {
  const { startEmbeddedPostgres } = require('../../dist/apps/cli/src/embedded-postgres');
  const { Database } = require('#platform/database');
  const template = mkdtempSync(path.join(tmpdir(), 'runrate-template-'));
  removeWhenEnding(template);

  const postgres = await startEmbeddedPostgres(template);
  try {
    await (await Database.open(postgres.url, [])).close();
  } finally {
    await postgres.stop();
  }
  // Only a loss of power could tell the difference, and the copies are thrown away.
  appendFileSync(path.join(template, 'postgres/postgresql.auto.conf'), 'fsync = off\n');
  process.env.RUNRATE_TEST_TEMPLATE = template;
}

/** Unlike a global teardown, this also follows a failed setup or Ctrl-C. */
function removeWhenEnding(directory) {
  const remove = () => rmSync(directory, { recursive: true, force: true, maxRetries: 5 });
  process.once('exit', remove);
  for (const signal of ['SIGINT', 'SIGTERM']) {
    process.once(signal, () => {
      remove();
      process.kill(process.pid, signal);
    });
  }
}
