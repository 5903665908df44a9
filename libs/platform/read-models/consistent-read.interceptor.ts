import { type CallHandler, type ExecutionContext, Injectable, type NestInterceptor } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import type { Observable } from 'rxjs';
import { workspaceIdOf } from '#platform/access';
import { fieldTypes } from '#domain/records';
import { Consistency } from './consistency';

/** Gives every route `?consistent=true`. */
@Injectable()
export class ConsistentReadInterceptor implements NestInterceptor {
  constructor(private readonly consistency: Consistency) {}

  async intercept(context: ExecutionContext, next: CallHandler): Promise<Observable<unknown>> {
    const { query } = context
      .switchToHttp()
      .getRequest<FastifyRequest<{ Querystring: { consistent?: unknown } }>>();
    const workspaceId = workspaceIdOf(context);
    if (workspaceId && fieldTypes.flag.read(query.consistent) === true)
      await this.consistency.caughtUp(workspaceId);
    return next.handle();
  }
}
