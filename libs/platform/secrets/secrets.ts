import { randomBytes } from 'node:crypto';
import type { Config } from '#platform/config';
import type { Database, WorkspaceTransaction } from '#platform/database';
import { ApiError } from '#platform/http';
import { logger } from '#platform/telemetry';
import { decrypt, encrypt } from './cipher';
import { availableLocks, type Locks } from './locks';

const ADVICE =
  'Give every service the same RUNRATE_SECRET_KEY, or bring back the secret.key or RUNRATE_ADMIN_KEY that was in use.';

export class SecretUnavailable extends ApiError {
  constructor(problem: string) {
    super(503, 'secret_unavailable', `${problem}. ${ADVICE}`);
  }
}

/** Encrypts what must be stored and used again, under a key that the database holds only in locked form. */
export class Secrets {
  /** By id, oldest first. */
  private constructor(private readonly keys: ReadonlyMap<string, Buffer>) {}

  static async open(database: Database, operatorId: string, config: Config): Promise<Secrets> {
    const locks = availableLocks(config);
    return new Secrets(await database.inWorkspace(operatorId, (tx) => unlockKeys(tx, locks)));
  }

  /** `context` says whose secret it is, and must be given again to unseal it. */
  seal(text: string, context: string): string {
    const [oldest] = this.keys;
    if (!oldest) throw new SecretUnavailable('There is no key to encrypt secrets with');
    return `${oldest[0]}.${encrypt(oldest[1], Buffer.from(text), context)}`;
  }

  unseal(sealed: string, context: string): string {
    const text = this.tryUnseal(sealed, context);
    if (text === null) throw new SecretUnavailable('A stored secret cannot be decrypted');
    return text;
  }

  tryUnseal(sealed: string, context: string): string | null {
    const [id = '', encrypted = ''] = sealed.split('.');
    const key = this.keys.get(id);
    return (key && decrypt(key, encrypted, context)?.toString()) ?? null;
  }

  get canSeal(): boolean {
    return this.keys.size > 0;
  }
}

async function unlockKeys(
  tx: WorkspaceTransaction,
  { current, former }: Locks,
): Promise<Map<string, Buffer>> {
  await tx.takeTurn('secret keys');
  const rows = await tx.rows<{ id: string; locked_key: string }>(
    'SELECT id, locked_key FROM secret_keys ORDER BY min(created_at) OVER (PARTITION BY id)',
  );
  const keys = new Map<string, Buffer>();
  for (const { id, locked_key } of rows) {
    const key = [...current, ...former].map((lock) => decrypt(lock.key, locked_key, id)).find(Boolean);
    if (key) keys.set(id, key);
  }
  if (rows.some(({ id }) => !keys.has(id))) logger.warn(`Some stored secrets cannot be decrypted. ${ADVICE}`);
  if (keys.size === 0 && current.length > 0) keys.set(randomBytes(6).toString('hex'), randomBytes(32));

  for (const [id, key] of keys) {
    for (const lock of current) {
      await tx.run(
        `INSERT INTO secret_keys (workspace_id, id, locked_by, locked_key) VALUES ($1, $2, $3, $4)
         ON CONFLICT (id, locked_by) DO UPDATE SET locked_key = $4`,
        [tx.workspaceId, id, lock.name, encrypt(lock.key, key, id)],
      );
    }
    // A lock that the operator has replaced must no longer open it.
    if (former.length > 0)
      await tx.run('DELETE FROM secret_keys WHERE id = $1 AND locked_by <> $2', [id, current[0]?.name]);
  }
  return keys;
}
