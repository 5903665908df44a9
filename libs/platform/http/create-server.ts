import type { DynamicModule, LoggerService } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { FastifyAdapter, type NestFastifyApplication } from '@nestjs/platform-fastify';
import type { FastifyInstance, FastifyReply } from 'fastify';
import type { Config } from '#platform/config';
import { LIMITS } from '#domain/records';
import { logger } from '#platform/telemetry';
import { invalidRequest } from './api-error';
import { ErrorFilter, sendError } from './error.filter';
import { JsonBodyInterceptor } from './json-body.interceptor';
import { observeRequests } from './observe-requests';
import { setSecurityHeaders } from './security-headers';
import { ValidationPipe } from './validation.pipe';

/** An id's characters can take nine each once they are percent-encoded. */
const MAX_PATH_PARAMETER_LENGTH = LIMITS.idLength * 9;
const RECEIVE_TIMEOUT_MS = 300_000;

const nestLogger: LoggerService = {
  log: (message) => logger.debug(String(message)),
  warn: (message) => logger.warn(String(message)),
  error: (err: unknown) => logger.error({ err }, 'The framework reported an error'),
};

export async function createServer(
  root: DynamicModule,
  { trustedProxies, publicUrl }: Config,
): Promise<NestFastifyApplication> {
  const adapter = new FastifyAdapter({
    trustProxy: trustedProxies.length > 0 && trustedProxies,
    bodyLimit: LIMITS.bytesPerRequest,
    // A request that reaches a closing server is still served.
    return503OnClosing: false,
    requestTimeout: RECEIVE_TIMEOUT_MS,
    routerOptions: { maxParamLength: MAX_PATH_PARAMETER_LENGTH, ignoreTrailingSlash: true },
    rewriteUrl: ({ url = '/' }) => url.replace(/^\/v1(?=\/)/, ''),
    frameworkErrors: (error: Error, _request: unknown, reply: FastifyReply) => sendError(reply, error),
  });
  const fastify = adapter.getInstance();
  observeRequests(fastify);
  setSecurityHeaders(fastify, publicUrl);
  closeConnectionsWhenDraining(fastify);
  // Any content type is read as JSON: `curl -d` labels its body as a form.
  fastify.removeAllContentTypeParsers();
  fastify.addContentTypeParser('*', { parseAs: 'buffer' }, (_request, body, done) => done(null, body));
  fastify.addHook('onRequest', (request, _reply, done) =>
    done(request.url.includes('%00') ? invalidRequest('The address contains a NUL character') : undefined),
  );

  const app = await NestFactory.create<NestFastifyApplication>(root, adapter, {
    logger: nestLogger,
    bodyParser: false,
    abortOnError: false,
  });
  app.useGlobalFilters(new ErrorFilter());
  app.useGlobalInterceptors(new JsonBodyInterceptor());
  app.useGlobalPipes(new ValidationPipe());
  return app;
}

/** A connection that was busy when the server began to close would otherwise be kept alive, and hold it open. */
function closeConnectionsWhenDraining(fastify: FastifyInstance): void {
  let draining = false;
  fastify.addHook('preClose', (done) => {
    draining = true;
    done();
  });
  fastify.addHook('onSend', (_request, reply, payload, done) => {
    if (draining) void reply.header('connection', 'close');
    done(null, payload);
  });
}
