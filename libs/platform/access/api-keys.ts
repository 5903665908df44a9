import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { Clock } from '#platform/clock';
import { Database, sharedRead, type WorkspaceTransaction } from '#platform/database';
import { hashOf, randomToken } from '#platform/secrets';
import { type ApiKey, apiKeyEntity } from './entities';

const ADMIN_KEY_NAME = 'RUNRATE_ADMIN_KEY';
/** Writing every use down would double the cost of a request. */
const LAST_USE_PRECISION_MS = 60_000;

export type KeyTerms = Pick<ApiKey, 'name' | 'role'> &
  Partial<Pick<ApiKey, 'scopes' | 'expires_at' | 'created_by'>>;

/** A new key, and what is stored of it. */
export function newKeySecret(): { key: string; stored: Pick<ApiKey, 'key_hash' | 'hint'> } {
  const key = randomToken('rr_');
  return { key, stored: { key_hash: hashOf(key), hint: key.slice(0, 8) } };
}

/** The key cannot be had again. */
export async function issueKey(
  tx: WorkspaceTransaction,
  terms: KeyTerms,
  now: Date,
): Promise<{ key: string; row: ApiKey }> {
  const { key, stored } = newKeySecret();
  const row = rowOf(randomUUID(), tx.workspaceId, { ...terms, ...stored }, now);
  await tx.manager.insert(apiKeyEntity, row);
  return { key, row };
}

@Injectable()
export class ApiKeys {
  private readonly withHash = sharedRead((keyHash) =>
    this.database.peek<ApiKey>(
      'key_hash',
      keyHash,
      `SELECT * FROM api_keys WHERE key_hash = current_setting('runrate.key_hash')`,
    ),
  );

  constructor(
    private readonly database: Database,
    private readonly clock: Clock,
  ) {}

  /** Revoked and expired ones too. */
  async find(key: string): Promise<ApiKey | undefined> {
    return (await this.withHash(hashOf(key)))[0];
  }

  async noteUse(key: ApiKey, nowMs: number): Promise<void> {
    if (key.last_used_at && Math.abs(nowMs - key.last_used_at.getTime()) < LAST_USE_PRECISION_MS) return;
    // Requests that shared the reading share this object, and so write once.
    const last_used_at = (key.last_used_at = new Date(nowMs));
    await this.database.inWorkspace(key.workspace_id, ({ manager }) =>
      manager.update(apiKeyEntity, { id: key.id }, { last_used_at }),
    );
  }

  async issue(workspaceId: string, terms: KeyTerms): Promise<string> {
    const now = new Date(await this.clock.now());
    return (await this.database.inWorkspace(workspaceId, (tx) => issueKey(tx, terms, now))).key;
  }

  /**
   * A configured key replaces the workspace's admin key, which is how a lost one is recovered. With none
   * configured and none stored, one is made and returned.
   */
  async ensureAdminKey(workspaceId: string, configured: string | null): Promise<string | null> {
    const holder = configured === null ? undefined : await this.find(configured);
    if (holder && holder.id !== workspaceId) throw new Error(`${ADMIN_KEY_NAME} is already another API key`);
    if (holder && !holder.revoked_at) return null;
    // A chosen key may be short, so none of it is kept as a hint.
    const { key, stored } =
      configured === null
        ? newKeySecret()
        : { key: null, stored: { key_hash: hashOf(configured), hint: '' } };
    const terms = { name: ADMIN_KEY_NAME, role: 'owner', ...stored };
    // It shares the workspace's id, so that processes that start together agree on one row.
    const row = rowOf(workspaceId, workspaceId, terms, new Date(await this.clock.now()));
    return this.database.inWorkspace(workspaceId, async (tx) => {
      await tx.takeTurn('admin key');
      if (configured === null && (await tx.manager.existsBy(apiKeyEntity, { id: row.id }))) return null;
      await tx.manager.upsert(apiKeyEntity, row, ['id']);
      return key;
    });
  }
}

function rowOf(
  id: string,
  workspace_id: string,
  terms: KeyTerms & Pick<ApiKey, 'key_hash' | 'hint'>,
  created_at: Date,
): ApiKey {
  const defaults = { scopes: [], created_by: null, expires_at: null, last_used_at: null, revoked_at: null };
  return { id, workspace_id, created_at, ...defaults, ...terms };
}
