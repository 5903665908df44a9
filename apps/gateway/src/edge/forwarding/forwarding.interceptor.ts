import {
  type CallHandler,
  type ExecutionContext,
  Inject,
  Injectable,
  type NestInterceptor,
  type Type,
} from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { type Observable, of } from 'rxjs';
import { Provenance } from '#platform/access';
import { type ForwardedService, ServiceClient } from './service-client';

export const FORWARDED_CONTROLLERS = Symbol('Forwarded controllers');

/** They are about the caller's connection to the gateway, which has checked them. */
const KEPT_BACK =
  /^(host|connection|keep-alive|te|upgrade|expect|origin|traceparent|transfer-encoding|content-length|(proxy|sec|x-forwarded|x-runrate)-.*)$/;
const RETURNED_HEADERS = ['content-type', 'content-disposition', 'retry-after', 'www-authenticate'];

/** Answers for a forwarded controller, whose handlers then never run. The body passes through unparsed. */
@Injectable()
export class ForwardingInterceptor implements NestInterceptor {
  constructor(
    @Inject(FORWARDED_CONTROLLERS) private readonly owners: Map<Type, ForwardedService>,
    private readonly services: ServiceClient,
    private readonly provenance: Provenance,
  ) {}

  async intercept(context: ExecutionContext, next: CallHandler): Promise<Observable<unknown>> {
    const owner = this.owners.get(context.getClass());
    if (!owner) return next.handle();
    const http = context.switchToHttp();
    const request = http.getRequest<FastifyRequest>();
    const { method, url, headers, body } = request;
    const passed = Object.entries(headers).filter(([name]) => !KEPT_BACK.test(name));
    const answer = await this.services.send(owner, {
      method,
      path: url,
      headers: { ...Object.fromEntries(passed), ...this.provenance.forwardingHeaders(request) },
      body: Buffer.isBuffer(body) ? body : undefined,
    });
    const reply = http.getResponse<FastifyReply>().status(answer.status);
    for (const name of RETURNED_HEADERS)
      if (answer.headers[name]) void reply.header(name, answer.headers[name]);
    return of(answer.body);
  }
}
