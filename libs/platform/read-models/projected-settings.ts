import type { WorkspaceTransaction } from '#platform/database';
import { CATALOG_SHARD } from '#domain/events';
import { initialSettings, type Settings, storedSettings } from '#domain/records';

/** The settings under which the read models were made. */
export async function projectedSettings(tx: WorkspaceTransaction): Promise<Settings> {
  const row = await tx.row<{ settings: Settings }>('SELECT settings FROM shard_rules WHERE shard = $1', [
    CATALOG_SHARD,
  ]);
  return row ? storedSettings(row.settings) : firstSettings(tx);
}

/** Those that the workspace had before it changed any. An upgrade chooses nothing for it. */
export async function firstSettings(tx: WorkspaceTransaction): Promise<Settings> {
  const { version } = await tx.one<{ version: number }>(
    'SELECT first_rules_version AS version FROM workspaces WHERE id = $1',
    [tx.workspaceId],
  );
  return initialSettings(version);
}
