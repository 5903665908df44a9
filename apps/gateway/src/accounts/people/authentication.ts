import { Injectable } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { ActivityLog } from '#platform/access';
import { Invitations } from '../workspaces/invitations';
import type { Acceptance, PasswordReset, Setup, SignedIn, SignIn } from './auth.dto';
import { Credentials } from './credentials';
import { OwnerSetup } from './owner-setup';
import { PasswordResets } from './password-resets';
import { actorOf, type Person } from './people';
import { PersonSessions } from './sessions';

/** The ways to prove who one is. Each ends in a session, whose cookie is set on the reply. */
@Injectable()
export class Authentication {
  constructor(
    private readonly credentials: Credentials,
    private readonly sessions: PersonSessions,
    private readonly ownerSetup: OwnerSetup,
    private readonly invitations: Invitations,
    private readonly resets: PasswordResets,
    private readonly activity: ActivityLog,
  ) {}

  async signIn({ email, password }: SignIn, reply: FastifyReply): Promise<SignedIn> {
    const refusal = 'The mail address or the password is wrong';
    return this.admit(reply, await this.credentials.verify(reply.request, email, password, refusal));
  }

  async setup(body: Setup, reply: FastifyReply): Promise<SignedIn> {
    return this.admit(reply, await this.ownerSetup.complete(reply.request, body), 'auth.setup');
  }

  async acceptInvitation(
    { token, password, ...profile }: Acceptance,
    reply: FastifyReply,
  ): Promise<SignedIn> {
    const { request } = reply;
    const { person, workspaceId, memberId } = await this.invitations.accept(token, (email) =>
      this.credentials.enrol(request, email, password, profile, true),
    );
    await this.activity.record(workspaceId, request, {
      action: 'team.join',
      actor: actorOf(person),
      resourceId: memberId,
    });
    return this.admit(reply, person);
  }

  async resetPassword({ token, password }: PasswordReset, reply: FastifyReply): Promise<SignedIn> {
    return this.admit(
      reply,
      await this.resets.complete(reply.request, token, password),
      'auth.password_reset',
    );
  }

  private async admit(reply: FastifyReply, person: Person, action?: string): Promise<SignedIn> {
    const { id, email } = person;
    if (action)
      await this.activity.recordOfPerson(reply.request, { action, actor: actorOf(person), resourceId: id });
    await this.sessions.start(reply, person);
    return { id, email };
  }
}
