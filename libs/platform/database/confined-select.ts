// Runs a user's SELECT so that PostgreSQL itself keeps it to the given views.
import { escapeIdentifier } from 'pg';
import type { WorkspaceTransaction } from './transaction';

/** Every database has this role. It holds no right to any table, and the database's owner may act as it. */
const POWERLESS = 'pg_database_owner';

export interface SelectLimits {
  rows: number;
  bytes: number;
  milliseconds: number;
}

/** The statement's own fault. */
export class SelectRefused extends Error {}

/**
 * Makes the statement the view `answer`, over temporary views whose definitions must name their workspace as a
 * constant: no setting can then widen them. The transaction must be rolled back.
 */
export async function prepareSelect(
  tx: WorkspaceTransaction,
  views: Record<string, string>,
  statement: string,
  limits: SelectLimits,
): Promise<void> {
  const { is_possible } = await tx.one<{ is_possible: boolean }>(
    `SELECT pg_has_role(session_user, $1, 'MEMBER') AND has_database_privilege($1, current_database(), 'TEMP') AS is_possible`,
    [POWERLESS],
  );
  if (!is_possible)
    throw new SelectRefused(
      "Queries need Runrate's database user to own the database, and PUBLIC to have TEMPORARY on it",
    );
  // The tables are found before the views that take their names.
  await tx.run(`SELECT set_config('search_path', current_setting('search_path') || ', pg_temp', true)`);
  const definitions = Object.entries(views).map(
    ([name, select]) => `CREATE TEMP VIEW ${escapeIdentifier(name)} WITH (security_barrier) AS ${select};
      GRANT SELECT ON pg_temp.${escapeIdentifier(name)} TO ${POWERLESS};`,
  );
  await tx.run(`${definitions.join('\n')}
    SET LOCAL ROLE ${POWERLESS}; SET LOCAL search_path = pg_temp; SET LOCAL statement_timeout = ${limits.milliseconds}`);
  const columns = distinctNames(await blamingStatement(tx.columnsOf(statement), limits))
    .map(escapeIdentifier)
    .join();
  await blamingStatement(
    tx.runOne(`CREATE TEMP VIEW answer ${columns && `(${columns})`} AS ${statement}`),
    limits,
  );
}

/** A second `sum` becomes `sum_2`. */
function distinctNames(names: string[]): string[] {
  const taken = new Set<string>();
  for (const name of names) {
    let unique = name;
    for (let nth = 2; taken.has(unique) || (unique !== name && names.includes(unique)); nth++)
      unique = `${name}_${nth}`;
    taken.add(unique);
  }
  return [...taken];
}

/** A second fence, on PostgreSQL's own parse of the statement: against locks, settings and the server's statistics. */
export async function refuseSideEffects(tx: WorkspaceTransaction): Promise<void> {
  const refused = await tx.row<{ name: string }>(`
    WITH mentions AS (
      SELECT found[1] AS kind, found[2]::oid AS id
      FROM pg_rewrite, regexp_matches(ev_action::text, ':(relid|funcid|opfuncid|aggfnoid|winfnoid) (\\d+)', 'g') found
      WHERE ev_class = 'pg_temp.answer'::regclass)
    SELECT 'The table ' || relname AS name FROM mentions JOIN pg_class ON oid = id
    WHERE kind = 'relid' AND relnamespace <> pg_my_temp_schema()
    UNION ALL
    SELECT 'The function ' || proname FROM mentions JOIN pg_proc ON oid = id
    WHERE kind <> 'relid' AND (provolatile = 'v' OR pronamespace <> 'pg_catalog'::regnamespace
      OR proname ~ '^(pg_(?!typeof$|catalog)|txid_|inet_(server|client)|current_setting)|_to_xml')`);
  if (refused) throw new SelectRefused(`${refused.name} cannot be used in a query`);
}

/** Inside a SECURITY DEFINER function, PostgreSQL refuses any change of role, by set_config too. */
export async function runSelect(tx: WorkspaceTransaction, limits: SelectLimits) {
  const columns = await tx.rows<{ name: string; type: string }>(
    `SELECT attname AS name, format_type(atttypid, NULL) AS type FROM pg_attribute WHERE attrelid = 'pg_temp.answer'::regclass AND attnum > 0 ORDER BY attnum`,
  );
  await tx.run(`
    CREATE FUNCTION pg_temp.answer_rows() RETURNS SETOF text LANGUAGE plpgsql SECURITY DEFINER AS $$
    DECLARE line text; bytes bigint := 0;
    BEGIN
      FOR line IN SELECT to_json(whole.*)::text FROM pg_temp.answer whole LIMIT ${limits.rows + 1} LOOP
        bytes := bytes + octet_length(line);
        IF bytes > ${limits.bytes} THEN RETURN NEXT NULL; RETURN; END IF;
        RETURN NEXT line;
      END LOOP;
    EXCEPTION WHEN OTHERS THEN RAISE EXCEPTION '%', left(SQLERRM, 500);
    END $$;
    SET TRANSACTION READ ONLY`);
  const lines = await blamingStatement(
    tx.rows<{ line: string | null }>('SELECT line FROM pg_temp.answer_rows() line'),
    limits,
  );
  const rows = lines
    .slice(0, limits.rows)
    .flatMap(({ line }) => (line === null ? [] : [JSON.parse(line) as object]));
  return { columns, rows, truncated: rows.length < lines.length };
}

function blamingStatement<Result>(work: Promise<Result>, { milliseconds }: SelectLimits): Promise<Result> {
  return work.catch((cause: Error & { code?: string; severity?: string }) => {
    if (cause.severity !== 'ERROR') throw cause;
    throw new SelectRefused(
      cause.code === '57014'
        ? `The query took longer than ${milliseconds / 1000} s`
        : cause.message.slice(0, 500),
      { cause },
    );
  });
}
