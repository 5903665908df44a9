import { type CanActivate, type ExecutionContext, Inject, Injectable } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import { refuseCrossSite } from '#platform/access';
import { CONFIG, type Config } from '#platform/config';
import { ApiError } from '#platform/http';

const MAX_BODY_BYTES = 16_384;

/** These routes are open to strangers. Another site must not sign a visitor in to an account of its choosing. */
@Injectable()
export class OwnSiteGuard implements CanActivate {
  constructor(@Inject(CONFIG) private readonly config: Config) {}

  canActivate(context: ExecutionContext): boolean {
    const request = context.switchToHttp().getRequest<FastifyRequest>();
    refuseCrossSite(request, this.config.publicUrl);
    if (Buffer.isBuffer(request.body) && request.body.length > MAX_BODY_BYTES)
      throw new ApiError(413, 'payload_too_large', `The body is over the limit of ${MAX_BODY_BYTES} bytes`);
    return true;
  }
}
