import { textArray, type WorkspaceTransaction } from '#platform/database';

/** One column of the source's records that have these ids, by id. */
export async function lookUp<Value>(
  tx: WorkspaceTransaction,
  table: string,
  column: string,
  sourceId: string,
  ids: Iterable<string>,
): Promise<Map<string, Value>> {
  // Two JSON arrays are far cheaper for both sides than thousands of rows.
  const found = await tx.one<{ ids: string[] | null; values: Value[] }>(
    `SELECT to_json(array_agg(id)) AS ids, to_json(array_agg(${column})) AS values
     FROM ${table} WHERE source_id = $1 AND id = ANY ($2::text[])`,
    [sourceId, textArray([...new Set(ids)])],
  );
  return new Map(found.ids?.map((id, index) => [id, found.values[index] as Value]));
}
