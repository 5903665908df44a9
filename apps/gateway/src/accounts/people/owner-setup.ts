import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import { Provenance } from '#platform/access';
import { DAY_MS } from '#domain/calendar';
import type { WorkspaceTransaction } from '#platform/database';
import { spentLink } from '../workspaces/invitations';
import { saveMember } from '../workspaces/members';
import type { Setup } from './auth.dto';
import { Credentials } from './credentials';
import { issueToken, requireToken } from './link-tokens';
import { People, type Person } from './people';

/** How the operator's workspace gets its first owner. */
@Injectable()
export class OwnerSetup {
  constructor(
    private readonly people: People,
    private readonly credentials: Credentials,
    private readonly provenance: Provenance,
  ) {}

  /** Null once there is an owner. */
  newLink(): Promise<string | null> {
    return this.people.transact(async (tx, now) =>
      (await hasOwner(tx))
        ? null
        : `${this.provenance.publicUrl()}/auth/setup#${await issueToken(tx, 'setup', null, now, DAY_MS)}`,
    );
  }

  async complete(request: FastifyRequest, { token, email, password, ...profile }: Setup): Promise<Person> {
    const requireOpen = async (tx: WorkspaceTransaction, now: Date): Promise<void> => {
      await tx.takeTurn('access');
      await requireToken(tx, 'setup', token, now);
      if (await hasOwner(tx)) throw spentLink();
    };
    await this.people.transact(requireOpen);
    const person = await this.credentials.enrol(request, email, password, profile, false);
    await this.people.transact(async (tx, now) => {
      await requireOpen(tx, now);
      await tx.run(`DELETE FROM person_tokens WHERE purpose = 'setup'`);
      const accepted = { person_id: person.id, invitation_hash: null, invitation_expires_at: null };
      await saveMember(tx, {
        id: randomUUID(),
        email,
        role: 'owner',
        permissions: [],
        created_at: now,
        ...accepted,
      });
    });
    return person;
  }
}

async function hasOwner(tx: WorkspaceTransaction): Promise<boolean> {
  return (await tx.row(`SELECT FROM members WHERE role = 'owner' AND person_id IS NOT NULL`)) !== undefined;
}
