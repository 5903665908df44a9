import { chownSync, copyFileSync, mkdirSync, readdirSync, statSync } from 'node:fs';
import path from 'node:path';

/**
 * Spares a server initdb and the migrations. It still runs a PostgreSQL of its own, because roles, pg_locks and
 * pg_stat_activity span a whole cluster. Outside Jest, as in the benchmark, there is no template to copy.
 */
export function copyTemplate(dataDir) {
  const template = process.env.RUNRATE_TEST_TEMPLATE;
  if (!template) return;
  for (const name of ['postgres', 'postgres.password'])
    copy(path.join(template, name), path.join(dataDir, name));
}

/** Keeps owners, which `cpSync` does not: under root, PostgreSQL runs as another user. */
function copy(from, to) {
  const stats = statSync(from);
  if (stats.isDirectory()) {
    mkdirSync(to, { mode: stats.mode });
    for (const name of readdirSync(from)) copy(path.join(from, name), path.join(to, name));
  } else {
    copyFileSync(from, to);
  }
  if (process.getuid?.() === 0) chownSync(to, stats.uid, stats.gid);
}
