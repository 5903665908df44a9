import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { ActivityLog, type Caller, Provenance, SESSION_LIFETIME_MS, sessionCookie } from '#platform/access';
import { ApiError, notFound, type Page, type PageQuery, pageWithin } from '#platform/http';
import { quoted } from '#domain/records';
import { hashOf, randomToken } from '#platform/secrets';
import { actorOf, People, type Person } from './people';
import type { SessionView } from './sessions.dto';

@Injectable()
export class PersonSessions {
  constructor(
    private readonly people: People,
    private readonly provenance: Provenance,
    private readonly activity: ActivityLog,
  ) {}

  /** Signs the person in, and sets the cookie. */
  async start(reply: FastifyReply, person: Person): Promise<void> {
    const [id, token] = [randomUUID(), randomToken()];
    const { ip_address, user_agent } = this.provenance.originOf(reply.request);
    await this.people.transact(async (tx, now) => {
      const unchanged = await tx.row(
        'UPDATE people SET last_login = $3 WHERE id = $1 AND password_hash = $2 RETURNING 1',
        [person.id, person.password_hash, now],
      );
      // Otherwise a sign-in with the old password could slip past a reset.
      if (!unchanged) throw new ApiError(401, 'wrong_password', 'The password has just been changed');
      await tx.run('DELETE FROM person_sessions WHERE person_id = $1 AND expires_at <= $2', [person.id, now]);
      await tx.run(
        `INSERT INTO person_sessions (workspace_id, id, person_id, token_hash, ip_address, user_agent, created_at, expires_at)
         VALUES ($1, $2, $3, $4, $5, $6, $7, $8)`,
        [
          tx.workspaceId,
          id,
          person.id,
          hashOf(token),
          ip_address,
          user_agent,
          now,
          new Date(now.getTime() + SESSION_LIFETIME_MS),
        ],
      );
    });
    await this.activity.recordOfPerson(reply.request, {
      action: 'auth.sign_in',
      actor: actorOf(person),
      resourceId: id,
    });
    this.setCookie(reply, token);
  }

  async list({ actor, sessionId }: Caller, query: PageQuery): Promise<Page<SessionView>> {
    const sessions = await this.people.transact((tx, now) =>
      tx.rows<SessionView>(
        `SELECT id, id = $2 AS current, ip_address, user_agent, created_at, expires_at FROM person_sessions
         WHERE person_id = $1 AND expires_at > $3 ORDER BY created_at DESC, id`,
        [actor.id, sessionId, now],
      ),
    );
    return pageWithin(sessions, query);
  }

  async end({ actor }: Caller, id: string): Promise<void> {
    const ended = await this.people.transact((tx) =>
      tx.row('DELETE FROM person_sessions WHERE person_id = $1 AND id::text = $2 RETURNING 1', [
        actor.id,
        id,
      ]),
    );
    if (!ended) throw notFound(`There is no session ${quoted(id)}`);
  }

  signOut(caller: Caller, reply: FastifyReply): Promise<void> {
    this.setCookie(reply, null);
    return this.end(caller, caller.sessionId ?? '');
  }

  /** With no token, it removes the cookie. */
  private setCookie(reply: FastifyReply, token: string | null): void {
    const isHttps =
      reply.request.protocol === 'https' || this.provenance.publicUrl()?.startsWith('https:') === true;
    void reply.header('set-cookie', sessionCookie(token, isHttps));
  }
}
