import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { isUuid, Provenance } from '#platform/access';
import { DAY_MS } from '#domain/calendar';
import { Clock } from '#platform/clock';
import { Database, type WorkspaceTransaction } from '#platform/database';
import { ApiError } from '#platform/http';
import { queueMail } from '#platform/outbox';
import { hashOf, randomToken, Secrets } from '#platform/secrets';
import { changeAccess } from './granting';
import { type Member, saveMember } from './members';

const VALID_DAYS = 7;

export const spentLink = (): ApiError =>
  new ApiError(400, 'invalid_token', 'The link is not valid: it has expired, or was used or withdrawn');

/** The link goes by mail alone, so that accepting it proves the address. */
@Injectable()
export class Invitations {
  constructor(
    private readonly database: Database,
    private readonly clock: Clock,
    private readonly secrets: Secrets,
    private readonly provenance: Provenance,
  ) {}

  /** Given a member who is invited already, it replaces their link. */
  async invite(
    tx: WorkspaceTransaction,
    invitee: Pick<Member, 'email' | 'role' | 'permissions'>,
    now: Date,
  ): Promise<Member> {
    // It names its workspace, since whoever brings it back has none yet.
    const token = randomToken(`${tx.workspaceId}.`);
    const member: Member = {
      id: randomUUID(),
      person_id: null,
      created_at: now,
      ...invitee,
      invitation_hash: hashOf(token),
      invitation_expires_at: new Date(now.getTime() + VALID_DAYS * DAY_MS),
    };
    await saveMember(tx, member);
    const { name } = await tx.one<{ name: string }>('SELECT name FROM workspaces');
    const link = `${this.provenance.publicUrl()}/auth/accept-invitation#${token}`;
    const text = `You are invited to ${name} on Runrate, with the role ${member.role}.\n\nAccept within ${VALID_DAYS} days:\n${link}`;
    await queueMail(
      tx,
      { to: [member.email], subject: `Join ${name} on Runrate`, text },
      now.getTime(),
      this.secrets,
    );
    return member;
  }

  /** `personFor` is called outside any transaction, since it checks a password. */
  async accept<Person extends { id: string }>(
    token: string,
    personFor: (email: string) => Promise<Person>,
  ): Promise<{ person: Person; workspaceId: string; memberId: string }> {
    const [workspaceId = ''] = token.split('.');
    if (!isUuid(workspaceId)) throw spentLink();
    const now = new Date(await this.clock.now());
    const invited = async (tx: WorkspaceTransaction): Promise<Member> => {
      const member = await tx.row<Member>(
        'SELECT * FROM members WHERE invitation_hash = $1 AND invitation_expires_at > $2',
        [hashOf(token), now],
      );
      if (!member) throw spentLink();
      return member;
    };
    const person = await personFor((await this.database.inWorkspace(workspaceId, invited)).email);
    return changeAccess(this.database, workspaceId, async (tx) => {
      const member = await invited(tx);
      await saveMember(tx, {
        ...member,
        person_id: person.id,
        invitation_hash: null,
        invitation_expires_at: null,
      });
      return { person, workspaceId, memberId: member.id };
    });
  }
}
