import { Body, Controller, Delete, Get, Param, Post, Put, Query, Req, Res } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { Action, type Caller, Who } from '#platform/access';
import { Answers, Done, done, PageOf, PageQuery, ResultOf } from '#platform/http';
import { PasswordChange } from './auth.dto';
import { Credentials } from './credentials';
import { PersonSessions } from './sessions';
import { SessionView } from './sessions.dto';

@ApiTags('Sign-in')
@Controller()
export class SessionsController {
  constructor(
    private readonly credentials: Credentials,
    private readonly sessions: PersonSessions,
  ) {}

  @Get('profile/sessions')
  @Action('sessions.read')
  @Answers('Where you are signed in', ResultOf(PageOf(SessionView)))
  async list(@Who() caller: Caller, @Query() query: PageQuery) {
    return { result: await this.sessions.list(caller, query) };
  }

  @Delete('profile/sessions/:id')
  @Action('sessions.end')
  @Answers('End one of your sessions', Done)
  async end(@Who() caller: Caller, @Param('id') id: string): Promise<Done> {
    await this.sessions.end(caller, id);
    return done('The session has ended');
  }

  @Post('auth/sign-out')
  @Action('sessions.end')
  @Answers('End this session', Done)
  async signOut(@Who() caller: Caller, @Res({ passthrough: true }) reply: FastifyReply): Promise<Done> {
    await this.sessions.signOut(caller, reply);
    return done('The session has ended');
  }

  @Put('profile/password')
  @Action('password.change')
  @Answers('Change your password, which ends your other sessions', Done)
  async changePassword(@Who() caller: Caller, @Body() body: PasswordChange, @Req() request: FastifyRequest) {
    await this.credentials.changePassword(caller, body, request);
    return done('The password is changed');
  }
}
