import type { FastifyInstance } from 'fastify';
import helmet from 'helmet';

/** Pages load nothing from other hosts and cannot be framed, and no answer is kept by a cache. */
export function setSecurityHeaders(fastify: FastifyInstance, publicUrl: string | null): void {
  const setHeaders = helmet({
    contentSecurityPolicy: {
      useDefaults: false,
      directives: {
        defaultSrc: ["'self'"],
        imgSrc: ["'self'", 'data:'],
        styleSrc: ["'self'", "'unsafe-inline'"],
        objectSrc: ["'none'"],
        baseUri: ["'none'"],
        formAction: ["'self'"],
        frameAncestors: ["'none'"],
      },
    },
    xFrameOptions: { action: 'deny' },
    strictTransportSecurity: publicUrl?.startsWith('https:') ? { includeSubDomains: false } : false,
  });
  // On the raw response, so that streamed answers have them too.
  fastify.addHook('onRequest', (request, reply, done) => {
    reply.raw.setHeader('cache-control', 'no-store');
    setHeaders(request.raw, reply.raw, () => done());
  });
}
