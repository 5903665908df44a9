import { SpanKind } from '@opentelemetry/api';
import type { FastifyInstance } from 'fastify';
import { counter, endSpans, logger, secondsHistogram, startSpan, within } from '#platform/telemetry';

/** Machines ask for these every few seconds. */
const UNOBSERVED = /^\/(health|metrics)/;
/** What nginx logs for a caller who left before the answer. */
const CLIENT_GONE = 499;

const requests = counter('http_requests', 'HTTP requests answered', ['method', 'route', 'status']);
const durations = secondsHistogram('http_request_duration', 'Time to answer an HTTP request', [
  'method',
  'route',
]);

/** Gives each request a span, metrics and a log line. They name the route alone: an address can hold a name. */
export function observeRequests(fastify: FastifyInstance): void {
  fastify.addHook('onRequest', ({ method, headers, routeOptions }, reply, done) => {
    const route = routeOptions.url ?? 'unknown';
    if (UNOBSERVED.test(route)) return done();
    const attributes = { 'http.request.method': method, 'http.route': route };
    const span = startSpan(
      `${method} ${route}`,
      SpanKind.SERVER,
      headers.traceparent?.toString(),
      attributes,
    );
    const stopTimer = durations.startTimer({ method, route });
    reply.raw.once('close', () => {
      const status = reply.raw.headersSent ? reply.statusCode : CLIENT_GONE;
      const ms = Math.round(stopTimer() * 1000);
      requests.inc({ method, route, status });
      within(span, () => logger.info({ method, route, status, ms }, 'Request'));
      endSpans(
        [span.setAttribute('http.response.status_code', status)],
        status >= 500 ? `Status ${status}` : undefined,
      );
    });
    within(span, done);
  });
}
