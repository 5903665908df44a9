// Plan groups and segments are not in the log, so each change keeps what it replaces.
import type { WorkspaceTransaction } from '#platform/database';

type Table = 'plan_groups' | 'segments';

/** Call it before the rows are added, changed or deleted. */
export async function keepFormer(
  tx: WorkspaceTransaction,
  table: Table,
  ids: readonly string[],
  now: number,
): Promise<void> {
  await tx.takeTurn('former definitions');
  await tx.run(
    `INSERT INTO former_definitions (workspace_id, number, kind, id, replaced_at, value)
     SELECT $1, (SELECT coalesce(max(number), 0) FROM former_definitions) + place, $2, wanted, $3, (SELECT to_jsonb(stored) FROM ${table} stored WHERE id = wanted)
     FROM unnest($4::uuid[]) WITH ORDINALITY AS changed (wanted, place)`,
    [tx.workspaceId, table, new Date(now), ids],
  );
}

/** Stands in for the table. */
export function definitionsSql(table: Table, knownAt: number | undefined): string {
  if (knownAt === undefined) return table;
  return `(
    WITH replaced AS (
      SELECT DISTINCT ON (id) id, value FROM former_definitions
      WHERE kind = '${table}' AND replaced_at > '${new Date(knownAt).toISOString()}' ORDER BY id, number
    )
    SELECT * FROM ${table} WHERE id NOT IN (SELECT id FROM replaced)
    UNION ALL SELECT earlier.* FROM replaced, jsonb_populate_record(NULL::${table}, value) earlier WHERE value IS NOT NULL
  ) ${table}`;
}
