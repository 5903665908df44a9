// Building blocks of migrations. Released migrations depend on their output, so they only ever gain siblings.

const CURRENT_WORKSPACE = `nullif(current_setting('runrate.workspace_id', true), '')::uuid`;

/** Confines every role but a superuser, the table's owner included, to the transaction's workspace. */
export function confineToWorkspace(table: string, column = 'workspace_id'): string {
  return `
    ALTER TABLE ${table} ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;
    CREATE POLICY own_workspace ON ${table} USING (${column} = (SELECT ${CURRENT_WORKSPACE}));`;
}

/** Lets background work see which workspaces need it. Only for tables that hold no business data. */
export function showToScheduler(table: string): string {
  return `
    CREATE POLICY scheduler ON ${table} FOR SELECT
      USING ((SELECT current_setting('runrate.scheduler', true)) = 'on');`;
}

/** The default compression is slow enough to hold up an import, and not every build of PostgreSQL has lz4. */
export function storeLargeValuesFast(table: string, column: string): string {
  return `
    ALTER TABLE ${table} SET (toast_tuple_target = 8160);
    DO $$ BEGIN
      ALTER TABLE ${table} ALTER ${column} SET COMPRESSION lz4;
    EXCEPTION WHEN feature_not_supported THEN
      ALTER TABLE ${table} ALTER ${column} SET STORAGE EXTERNAL;
    END $$;`;
}

/** Rows can be added and never changed, whoever asks. */
export function appendOnly(table: string): string {
  return `
    CREATE OR REPLACE FUNCTION refuse_change() RETURNS trigger LANGUAGE plpgsql AS $$
      BEGIN RAISE EXCEPTION '% is append-only', TG_TABLE_NAME; END $$;
    CREATE TRIGGER append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON ${table}
      FOR EACH STATEMENT EXECUTE FUNCTION refuse_change();`;
}
