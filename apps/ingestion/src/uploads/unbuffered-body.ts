import { Injectable } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import type { FastifyInstance } from 'fastify';

export const UPLOAD_ROUTE = 'data/data-sources/:id/upload';

const LEFT_UNREAD = 'application/x-runrate-unread';

/** Any other body is read into memory before the guards run. An upload's stays in the socket for its handler. */
@Injectable()
export class UnbufferedBody {
  constructor({ httpAdapter }: HttpAdapterHost) {
    const fastify = httpAdapter.getInstance<FastifyInstance>();
    fastify.addContentTypeParser(LEFT_UNREAD, (_request, _body, done) => done(null));
    fastify.addHook('onRequest', ({ method, routeOptions, raw }, _reply, done) => {
      if (method === 'POST' && routeOptions.url === `/${UPLOAD_ROUTE}`) {
        raw.headers['x-sent-content-type'] = raw.headers['content-type'];
        raw.headers['content-type'] = LEFT_UNREAD;
      }
      done();
    });
  }
}
