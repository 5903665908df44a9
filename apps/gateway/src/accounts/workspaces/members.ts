import type { WorkspaceTransaction } from '#platform/database';

/** Until the invitation is accepted, a member is only an address. */
export interface Member {
  id: string;
  email: string;
  person_id: string | null;
  role: string;
  permissions: string[];
  invitation_hash: string | null;
  invitation_expires_at: Date | null;
  created_at: Date;
}

export function allMembers(tx: WorkspaceTransaction): Promise<Member[]> {
  return tx.rows<Member>('SELECT * FROM members ORDER BY created_at, email');
}

export function saveMember(tx: WorkspaceTransaction, member: Member): Promise<void> {
  const { id, email, person_id, role, permissions, invitation_hash, invitation_expires_at, created_at } =
    member;
  return tx.run(
    `INSERT INTO members (workspace_id, id, email, person_id, role, permissions, invitation_hash,
                          invitation_expires_at, created_at)
     VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9)
     ON CONFLICT (workspace_id, email) DO UPDATE
       SET person_id = $4, role = $5, permissions = $6, invitation_hash = $7, invitation_expires_at = $8`,
    [
      tx.workspaceId,
      id,
      email,
      person_id,
      role,
      permissions,
      invitation_hash,
      invitation_expires_at,
      created_at,
    ],
  );
}
