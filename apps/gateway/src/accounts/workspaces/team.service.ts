import { Injectable } from '@nestjs/common';
import { type Caller, Workspaces } from '#platform/access';
import { Clock } from '#platform/clock';
import { Database, type WorkspaceTransaction } from '#platform/database';
import {
  ApiError,
  conflict,
  forbidden,
  notFound,
  type Page,
  type PageQuery,
  pageWithin,
} from '#platform/http';
import { Quotas } from '#platform/quotas';
import { quoted } from '#domain/records';
import type { Person } from '../people/people';
import { Throttle } from '../people/throttle';
import { changeAccess, requireToHold, requireToHoldAll } from './granting';
import { Invitations } from './invitations';
import { allMembers, type Member, saveMember } from './members';
import type { MemberChange, MemberView, NewInvitation } from './team.dto';

const MAX_MEMBERS = 1_000;

@Injectable()
export class Team {
  constructor(
    private readonly database: Database,
    private readonly clock: Clock,
    private readonly workspaces: Workspaces,
    private readonly invitations: Invitations,
    private readonly quotas: Quotas,
    private readonly throttle: Throttle,
  ) {}

  async list(workspaceId: string, query: PageQuery): Promise<Page<MemberView>> {
    const members = await this.database.inWorkspace(workspaceId, allMembers);
    return pageWithin(await this.viewsOf(members), query);
  }

  async invite(
    workspaceId: string,
    caller: Caller,
    { email, role = 'readonly', permissions = [] }: NewInvitation,
  ) {
    refuseIfExpiring(caller);
    await this.countMail(workspaceId, email);
    const withinQuota = await this.quotas.ceilingOn(workspaceId, 'users');
    const invited = await this.change(workspaceId, async (tx, members, now) => {
      requireToHoldAll(caller, permissions, 'grant this');
      await requireToHold(tx, caller, { role, permissions }, 'grant this');
      if (members.some((member) => member.email === email))
        throw conflict(
          `${email} is already a member or invited. POST /account/team/resend/{email} sends a new link.`,
        );
      if (members.length >= MAX_MEMBERS)
        throw new ApiError(409, 'too_many_members', `A workspace can have ${MAX_MEMBERS} members at most`);
      return withinQuota(tx, () => this.invitations.invite(tx, { email, role, permissions }, now));
    });
    return this.viewOf(invited);
  }

  async resend(workspaceId: string, caller: Caller, email: string) {
    await this.countMail(workspaceId, email.toLowerCase());
    const invited = await this.change(workspaceId, async (tx, members, now) => {
      const member = invitedAt(members, email);
      await requireToHold(tx, caller, member, 'renew this invitation');
      return this.invitations.invite(tx, member, now);
    });
    return this.viewOf(invited);
  }

  withdraw(workspaceId: string, caller: Caller, email: string): Promise<void> {
    return this.change(workspaceId, async (tx, members) => {
      const member = invitedAt(members, email);
      await requireToHold(tx, caller, member, 'withdraw this invitation');
      await tx.run('DELETE FROM members WHERE id = $1', [member.id]);
    });
  }

  async update(workspaceId: string, caller: Caller, id: string, change: MemberChange) {
    const updated = await this.change(workspaceId, async (tx, members) => {
      refuseIfExpiring(caller);
      const before = withId(members, id);
      const after = { ...before, ...change };
      await requireToHold(tx, caller, before, 'change this member');
      requireToHoldAll(caller, change.permissions ?? [], 'grant this');
      await requireToHold(tx, caller, after, 'grant this');
      if (after.role !== 'owner') refuseIfLastOwner(before, members);
      await saveMember(tx, after);
      return after;
    });
    return this.viewOf(updated);
  }

  remove(workspaceId: string, caller: Caller, id: string): Promise<void> {
    return this.change(workspaceId, async (tx, members) => {
      const member = withId(members, id);
      await requireToHold(tx, caller, member, 'remove this member');
      refuseIfLastOwner(member, members);
      await tx.run('DELETE FROM members WHERE id = $1', [member.id]);
    });
  }

  private async viewOf(member: Member): Promise<MemberView | undefined> {
    return (await this.viewsOf([member]))[0];
  }

  private async viewsOf(members: Member[]): Promise<MemberView[]> {
    const people = await this.database.inWorkspace(await this.workspaces.operatorId(), (tx) =>
      tx.rows<Pick<Person, 'id' | 'profile' | 'last_login'>>(
        'SELECT id, profile, last_login FROM people WHERE id = ANY ($1)',
        [members.map(({ person_id }) => person_id)],
      ),
    );
    return members.map(({ id, person_id, email, role, permissions, invitation_expires_at }) => {
      const person = people.find((candidate) => candidate.id === person_id);
      const name = [person?.profile.first_name, person?.profile.last_name].filter(Boolean).join(' ') || null;
      const status = person ? 'active' : 'pending';
      const last_login = person?.last_login ?? null;
      return {
        id,
        user_id: person_id,
        email,
        name,
        role,
        permissions,
        status,
        invitation_expires_at,
        last_login,
      };
    });
  }

  private countMail(workspaceId: string, email: string): Promise<void> {
    return this.throttle.count([
      [`invitation from ${workspaceId} to ${email}`, 10],
      [`invitation from ${workspaceId}`, MAX_MEMBERS],
    ]);
  }

  private async change<Result>(
    workspaceId: string,
    change: (tx: WorkspaceTransaction, members: Member[], now: Date) => Promise<Result>,
  ): Promise<Result> {
    const now = new Date(await this.clock.now());
    return changeAccess(this.database, workspaceId, async (tx) => change(tx, await allMembers(tx), now));
  }
}

function refuseIfExpiring({ expiresAt }: Caller): void {
  if (expiresAt) throw forbidden('A key that expires cannot give people access, which does not');
}

function withId(members: Member[], id: string): Member {
  const member = members.find((candidate) => candidate.id === id || candidate.person_id === id);
  if (!member) throw notFound(`There is no member ${quoted(id)}`);
  return member;
}

function invitedAt(members: Member[], email: string): Member {
  const member = members.find(
    (candidate) => candidate.person_id === null && candidate.email === email.toLowerCase(),
  );
  if (!member) throw notFound(`There is no open invitation to ${quoted(email)}`);
  return member;
}

/** An owner who is only invited does not stand in for one who has signed in. */
function refuseIfLastOwner(member: Member, members: Member[]): void {
  const standsIn = (other: Member): boolean =>
    other !== member && other.role === 'owner' && (other.person_id !== null || member.person_id === null);
  if (member.role !== 'owner' || members.some(standsIn)) return;
  const advice =
    member.person_id === null ? ', or withdraw this invitation at /account/team/invites/{email}' : '';
  throw new ApiError(409, 'last_owner', `This is the last owner. Make someone else an owner first${advice}.`);
}
