import { Body, Controller, Delete, Get, Param, Post, Put, Query, Req, Res } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { Action, type Caller, Who } from '#platform/access';
import {
  Answers,
  Done,
  done,
  Flag,
  Instant,
  notFound,
  NULLABLE,
  PageOf,
  PageQuery,
  pageWithin,
  ResultOf,
  Text,
} from '#platform/http';
import { quoted } from '#domain/records';
import { PasswordChange } from './auth.dto';
import { Credentials, replacePassword } from './credentials';
import { hashPassword } from './password-hash';
import { People } from './people';
import { PersonSessions } from './sessions';

class SessionView {
  @Text("The session's id") id!: string;
  @Flag('Whether it is the one that asks') current!: boolean;
  @Text('Where it signed in from', NULLABLE) ip_address!: string | null;
  @Text('With what', NULLABLE) user_agent!: string | null;
  @Instant('When it signed in') created_at!: Date;
  @Instant('When it ends') expires_at!: Date;
}

@ApiTags('Sign-in')
@Controller()
export class SessionsController {
  constructor(
    private readonly people: People,
    private readonly credentials: Credentials,
    private readonly sessions: PersonSessions,
  ) {}

  @Get('profile/sessions')
  @Action('sessions.read')
  @Answers('Where you are signed in', ResultOf(PageOf(SessionView)))
  async list(@Who() { actor, sessionId }: Caller, @Query() query: PageQuery) {
    const sessions = await this.people.transact((tx, now) =>
      tx.rows<SessionView>(
        `SELECT id, id = $2 AS current, ip_address, user_agent, created_at, expires_at FROM person_sessions
         WHERE person_id = $1 AND expires_at > $3 ORDER BY created_at DESC, id`,
        [actor.id, sessionId, now],
      ),
    );
    return { result: pageWithin(sessions, query) };
  }

  @Delete('profile/sessions/:id')
  @Action('sessions.end')
  @Answers('End one of your sessions', Done)
  async end(@Who() { actor }: Caller, @Param('id') id: string): Promise<Done> {
    const ended = await this.people.transact((tx) =>
      tx.row('DELETE FROM person_sessions WHERE person_id = $1 AND id::text = $2 RETURNING 1', [
        actor.id,
        id,
      ]),
    );
    if (!ended) throw notFound(`There is no session ${quoted(id)}`);
    return done('The session has ended');
  }

  @Post('auth/sign-out')
  @Action('sessions.end')
  @Answers('End this session', Done)
  signOut(@Who() caller: Caller, @Res({ passthrough: true }) reply: FastifyReply): Promise<Done> {
    this.sessions.setCookie(reply, null);
    return this.end(caller, caller.sessionId ?? '');
  }

  @Put('profile/password')
  @Action('password.change')
  @Answers('Change your password, which ends your other sessions', Done)
  async changePassword(@Who() caller: Caller, @Body() body: PasswordChange, @Req() request: FastifyRequest) {
    const { actor, sessionId } = caller;
    await this.credentials.verify(request, actor.name, body.current_password, 'current_password is wrong');
    const passwordHash = await hashPassword(body.password);
    await this.people.transact((tx) => replacePassword(tx, actor.id, passwordHash, sessionId));
    return done('The password is changed');
  }
}
