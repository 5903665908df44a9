import type { WorkspaceTransaction } from '#platform/database';
import { RULES_VERSION } from '#domain/records';
import { applyEntries } from './apply-entries';
import type { Progress } from './progress';

/**
 * Folds a shard again if an earlier version's rules made it. It takes no new entry and keeps the shard's own time, so
 * that whatever changes is the upgrade's doing. False if there was no need.
 */
export async function upgradeShard(
  tx: WorkspaceTransaction,
  shard: number,
  progress: Progress,
  clockReading: number,
): Promise<boolean> {
  if (progress.rules_version >= RULES_VERSION) return false;
  const now = progress.as_of_ms ?? clockReading;
  await applyEntries(tx, shard, [], progress, {
    now,
    clockWentBack: false,
    isReplay: false,
    upgradedAt: Math.max(now, clockReading),
  });
  return true;
}
