import { Body, Controller, Post, Req, Res, UseGuards } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { Public } from '#platform/access';
import { Answers, Done, done } from '#platform/http';
import { Acceptance, Address, PasswordReset, Setup, SignedIn, SignIn } from './auth.dto';
import { Authentication } from './authentication';
import { OwnSiteGuard } from './own-site.guard';
import { PasswordResets } from './password-resets';

const Reply = () => Res({ passthrough: true });

@ApiTags('Sign-in')
@Public()
@UseGuards(OwnSiteGuard)
@Controller('auth')
export class AuthController {
  constructor(
    private readonly authentication: Authentication,
    private readonly resets: PasswordResets,
  ) {}

  @Post('sign-in')
  @Answers('Sign in, and get the session cookie', SignedIn)
  signIn(@Body() body: SignIn, @Reply() reply: FastifyReply): Promise<SignedIn> {
    return this.authentication.signIn(body, reply);
  }

  @Post('setup')
  @Answers(
    "Become the first owner of the operator's workspace, with the link that the server printed",
    SignedIn,
  )
  setup(@Body() body: Setup, @Reply() reply: FastifyReply): Promise<SignedIn> {
    return this.authentication.setup(body, reply);
  }

  @Post('accept-invitation')
  @Answers('Join a workspace, and sign in', SignedIn)
  accept(@Body() body: Acceptance, @Reply() reply: FastifyReply): Promise<SignedIn> {
    return this.authentication.acceptInvitation(body, reply);
  }

  @Post('forgot-password')
  @Answers('Mail a link that resets the password', Done)
  async forgot(@Body() { email }: Address, @Req() request: FastifyRequest): Promise<Done> {
    await this.resets.mailLink(request, email);
    return done('If that address has an account, a link is on its way to it');
  }

  @Post('reset-password')
  @Answers('Set a new password, end all sessions, and sign in', SignedIn)
  reset(@Body() body: PasswordReset, @Reply() reply: FastifyReply): Promise<SignedIn> {
    return this.authentication.resetPassword(body, reply);
  }
}
