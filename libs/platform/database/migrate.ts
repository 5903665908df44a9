import { type DataSource, MigrationExecutor, type QueryRunner } from 'typeorm';
import { MIGRATIONS } from './migrations';

const CONFINED_ROLE = 'runrate_app';
const OLDEST_POSTGRES = 14;

/**
 * Brings the schema up to date, and returns the role that transactions must take for row-level security to
 * hold: null if it holds for the connecting user already. Any number of processes may call this at once.
 */
export async function migrate(dataSource: DataSource): Promise<string | null> {
  const runner = dataSource.createQueryRunner();
  try {
    await runner.startTransaction();
    await runner.query(`SELECT pg_advisory_xact_lock(hashtext('runrate migrations'))`);
    const server = await describeServer(runner);
    const executor = new MigrationExecutor(dataSource, runner);
    await refuseNewerSchema(executor);
    await executor.executePendingMigrations();
    if (server.bypassesRowSecurity) await grantToConfinedRole(runner);
    await runner.commitTransaction();
    return server.bypassesRowSecurity ? CONFINED_ROLE : null;
  } finally {
    if (runner.isTransactionActive) await runner.rollbackTransaction().catch(() => undefined);
    await runner.release();
  }
}

async function describeServer(runner: QueryRunner): Promise<{ bypassesRowSecurity: boolean }> {
  const [server] = (await runner.query(`
    SELECT rolsuper OR rolbypassrls AS "bypassesRowSecurity",
           current_setting('server_version_num')::int / 10000 AS version,
           current_setting('server_encoding') AS encoding
    FROM pg_roles WHERE rolname = current_user`)) as [
    { bypassesRowSecurity: boolean; version: number; encoding: string },
  ];
  if (server.version < OLDEST_POSTGRES) {
    throw new Error(`Runrate needs PostgreSQL ${OLDEST_POSTGRES} or later; this is ${server.version}`);
  }
  // SQL_ASCII stores UTF-8 untouched; any other encoding would refuse some people's names.
  if (!['UTF8', 'SQL_ASCII'].includes(server.encoding)) {
    throw new Error(`The database's encoding must be UTF8, not ${server.encoding}`);
  }
  return server;
}

async function refuseNewerSchema(executor: MigrationExecutor): Promise<void> {
  const known = new Set(MIGRATIONS.map(({ name }) => name));
  const unknown = (await executor.getExecutedMigrations()).find(({ name }) => !known.has(name));
  if (unknown)
    throw new Error(`The database was written by a newer Runrate: its migration ${unknown.name} is unknown`);
}

async function grantToConfinedRole(runner: QueryRunner): Promise<void> {
  await runner.query(`
    DO $$
    DECLARE protected regclass;
    BEGIN
      BEGIN
        IF to_regrole('${CONFINED_ROLE}') IS NULL THEN CREATE ROLE ${CONFINED_ROLE} NOLOGIN; END IF;
        IF NOT pg_has_role('${CONFINED_ROLE}', 'USAGE') THEN GRANT ${CONFINED_ROLE} TO CURRENT_USER; END IF;
      EXCEPTION WHEN duplicate_object OR unique_violation THEN
        -- Roles belong to the whole server, so a Runrate in another database may have just made it.
      END;
      IF NOT has_schema_privilege('${CONFINED_ROLE}', current_schema(), 'USAGE') THEN
        EXECUTE format('GRANT USAGE ON SCHEMA %I TO ${CONFINED_ROLE}', current_schema());
      END IF;
      FOR protected IN
        SELECT polrelid::regclass FROM pg_policy JOIN pg_class ON pg_class.oid = polrelid
        WHERE polname = 'own_workspace' AND relnamespace = to_regnamespace(quote_ident(current_schema()))
          AND NOT has_table_privilege('${CONFINED_ROLE}', polrelid, 'SELECT')
      LOOP
        EXECUTE format('GRANT SELECT, INSERT, UPDATE, DELETE ON %s TO ${CONFINED_ROLE}', protected);
      END LOOP;
    END $$`);
}
