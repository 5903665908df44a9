import { once } from 'node:events';
import http, { type IncomingHttpHeaders, type IncomingMessage } from 'node:http';
import https from 'node:https';
import { buffer } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { Inject, Injectable } from '@nestjs/common';
import { CONFIG, type Config } from '#platform/config';
import { Database } from '#platform/database';
import { unavailable } from '#platform/http';
import { isHealthy } from '#platform/service';
import { currentTraceparent, logger } from '#platform/telemetry';

/** Long enough for a copy that is starting. */
const WAIT_FOR_A_COPY_MS = 5_000;
const RETRY_MS = 200;
/** A consistent read may itself take a minute. */
const SILENCE_TIMEOUT_MS = 120_000;
const TRUST_MS = 500;
const DISTRUST_MS = 10_000;
const NEVER_CONNECTED = new Set(['ECONNREFUSED', 'EHOSTUNREACH', 'ENOTFOUND', 'EAI_AGAIN']);

const ADVICE = {
  ingestion: 'An import is safe to send again.',
  billing: 'A request with an Idempotency-Key is safe to send again.',
};
export type ForwardedService = keyof typeof ADVICE;

interface Call {
  method: string;
  path: string;
  headers: IncomingHttpHeaders;
  body: Buffer | undefined;
}

interface Answer {
  status: number;
  headers: IncomingHttpHeaders;
  body: Buffer;
}

/** Calls the copies of a service in turn. A call is repeated only if it cannot have arrived. */
@Injectable()
export class ServiceClient {
  private readonly probes = new Map<string, { validUntil: number; answered: Promise<boolean> }>();
  private readonly turns = { ingestion: 0, billing: 0 };

  constructor(
    private readonly database: Database,
    @Inject(CONFIG) private readonly config: Config,
  ) {}

  async send(service: ForwardedService, call: Call): Promise<Answer> {
    const deadline = performance.now() + WAIT_FOR_A_COPY_MS;
    do {
      for (const address of await this.addresses(service)) {
        try {
          return await request(address, call);
        } catch (err) {
          if (NEVER_CONNECTED.has((err as NodeJS.ErrnoException).code ?? '')) continue;
          logger.warn({ service, address, err }, 'A service did not answer');
          throw unavailable(
            `${service}_unavailable`,
            `The ${service} service failed before it answered. ${ADVICE[service]}`,
            1,
          );
        }
      }
      await sleep(RETRY_MS);
    } while (performance.now() < deadline);
    throw unavailable(
      `${service}_unavailable`,
      `No ${service} service can be reached. Nothing was stored.`,
      5,
    );
  }

  private async addresses(service: ForwardedService): Promise<string[]> {
    const configured = this.config[`${service}Url`];
    if (configured !== null) return [configured];
    const all = await this.database.sessions.addressesOf(service);
    const first = this.turns[service]++ % Math.max(1, all.length);
    const inTurn = [...all.slice(first), ...all.slice(0, first)];
    for (const [address, { validUntil }] of this.probes)
      if (validUntil < performance.now()) this.probes.delete(address);
    // A frozen copy stays listed and takes connections, so the first that answers goes first.
    for (const address of all.length > 1 ? inTurn : []) {
      if (await this.answers(address)) return [address, ...inTurn.filter((other) => other !== address)];
    }
    return inTurn;
  }

  private answers(address: string): Promise<boolean> {
    const known = this.probes.get(address);
    if (known && performance.now() < known.validUntil) return known.answered;
    const probe = { validUntil: Infinity, answered: isHealthy(`${address}/health/live`) };
    this.probes.set(address, probe);
    void probe.answered.then(
      (answered) => (probe.validUntil = performance.now() + (answered ? TRUST_MS : DISTRUST_MS)),
    );
    return probe.answered;
  }
}

async function request(address: string, { method, path, headers, body }: Call): Promise<Answer> {
  const traceparent = currentTraceparent();
  const base = new URL(address);
  const outgoing = (base.protocol === 'https:' ? https : http).request(base, {
    method,
    // As an option, the path cannot change the host or be normalised.
    path: base.pathname.replace(/\/$/, '') + path,
    headers: {
      'content-type': 'application/json',
      ...headers,
      ...(traceparent && { traceparent }),
      ...(body && { 'content-length': body.length }),
    },
    // A new connection each time: a kept one may be to a copy that has gone, and hides whether the call arrived.
    agent: false,
    timeout: SILENCE_TIMEOUT_MS,
  });
  outgoing.on('timeout', () => outgoing.destroy(new Error('It timed out')));
  const [response] = (await once(outgoing.end(body), 'response')) as [IncomingMessage];
  // From here on, a failure shows in the response.
  outgoing.on('error', () => undefined);
  return { status: response.statusCode ?? 502, headers: response.headers, body: await buffer(response) };
}
