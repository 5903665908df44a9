import {
  Body,
  type CanActivate,
  Controller,
  type ExecutionContext,
  Inject,
  Injectable,
  Post,
  Req,
  Res,
  UseGuards,
} from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { ActivityLog, Public, refuseCrossSite } from '#platform/access';
import { CONFIG, type Config } from '#platform/config';
import { Answers, ApiError, Done, done } from '#platform/http';
import { Invitations } from '../workspaces/invitations';
import { Acceptance, Address, PasswordReset, Setup, SignedIn, SignIn } from './auth.dto';
import { Credentials } from './credentials';
import { OwnerSetup } from './owner-setup';
import { PasswordResets } from './password-resets';
import { actorOf, type Person } from './people';
import { PersonSessions } from './sessions';

const MAX_BODY_BYTES = 16_384;

/** These routes are open to strangers. Another site must not sign a visitor in to an account of its choosing. */
@Injectable()
class OwnSiteGuard implements CanActivate {
  constructor(@Inject(CONFIG) private readonly config: Config) {}

  canActivate(context: ExecutionContext): boolean {
    const request = context.switchToHttp().getRequest<FastifyRequest>();
    refuseCrossSite(request, this.config.publicUrl);
    if (Buffer.isBuffer(request.body) && request.body.length > MAX_BODY_BYTES)
      throw new ApiError(413, 'payload_too_large', `The body is over the limit of ${MAX_BODY_BYTES} bytes`);
    return true;
  }
}

const Reply = () => Res({ passthrough: true });

@ApiTags('Sign-in')
@Public()
@UseGuards(OwnSiteGuard)
@Controller('auth')
export class AuthController {
  constructor(
    private readonly credentials: Credentials,
    private readonly sessions: PersonSessions,
    private readonly ownerSetup: OwnerSetup,
    private readonly invitations: Invitations,
    private readonly resets: PasswordResets,
    private readonly activity: ActivityLog,
  ) {}

  @Post('sign-in')
  @Answers('Sign in, and get the session cookie', SignedIn)
  async signIn(@Body() { email, password }: SignIn, @Reply() reply: FastifyReply): Promise<SignedIn> {
    const refusal = 'The mail address or the password is wrong';
    return this.admit(reply, await this.credentials.verify(reply.request, email, password, refusal));
  }

  @Post('setup')
  @Answers(
    "Become the first owner of the operator's workspace, with the link that the server printed",
    SignedIn,
  )
  async setup(@Body() body: Setup, @Reply() reply: FastifyReply): Promise<SignedIn> {
    return this.admit(reply, await this.ownerSetup.complete(reply.request, body), 'auth.setup');
  }

  @Post('accept-invitation')
  @Answers('Join a workspace, and sign in', SignedIn)
  async accept(
    @Body() { token, password, ...profile }: Acceptance,
    @Reply() reply: FastifyReply,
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

  @Post('forgot-password')
  @Answers('Mail a link that resets the password', Done)
  async forgot(@Body() { email }: Address, @Req() request: FastifyRequest): Promise<Done> {
    await this.resets.mailLink(request, email);
    return done('If that address has an account, a link is on its way to it');
  }

  @Post('reset-password')
  @Answers('Set a new password, end all sessions, and sign in', SignedIn)
  async reset(@Body() { token, password }: PasswordReset, @Reply() reply: FastifyReply): Promise<SignedIn> {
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
