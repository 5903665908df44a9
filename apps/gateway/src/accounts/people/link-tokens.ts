// The tokens of links that work once.
import type { WorkspaceTransaction } from '#platform/database';
import { hashOf, randomToken } from '#platform/secrets';
import { spentLink } from '../workspaces/invitations';

type Purpose = 'setup' | 'reset';

export async function issueToken(
  tx: WorkspaceTransaction,
  purpose: Purpose,
  personId: string | null,
  now: Date,
  lifetimeMs: number,
): Promise<string> {
  const token = randomToken();
  await tx.run('DELETE FROM person_tokens WHERE expires_at <= $1', [now]);
  await tx.run(
    'INSERT INTO person_tokens (workspace_id, token_hash, purpose, person_id, expires_at) VALUES ($1, $2, $3, $4, $5)',
    [tx.workspaceId, hashOf(token), purpose, personId, new Date(now.getTime() + lifetimeMs)],
  );
  return token;
}

/** Locks the token, so that of two who bring it at once, one finds it spent. */
export async function requireToken(
  tx: WorkspaceTransaction,
  purpose: Purpose,
  token: string,
  now: Date,
): Promise<{ person_id: string }> {
  const found = await tx.row<{ person_id: string }>(
    'SELECT person_id FROM person_tokens WHERE token_hash = $1 AND purpose = $2 AND expires_at > $3 FOR UPDATE',
    [hashOf(token), purpose, now],
  );
  if (!found) throw spentLink();
  return found;
}
