import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import path from 'node:path';
import { json } from 'node:stream/consumers';
import { freePort } from '../../apps/cli/src/embedded-postgres';
import { eventually } from '../support/database';
import { needingBroker, startOwnBroker } from '../support/kafka';
import { ADMIN_KEY, startServer, temporaryDirectory } from '../support/server';
import { invoice, PLANS } from '../support/stories';
import { Fleet, startPostgres } from '../support/fleet';

const PASSWORD = 'broker-password';
const TRACE_ID = '4bf92f3577b34da6a3ce929d0e0e4736';

/** A self-signed certificate that serves as the broker's, the client's and the authority. */
function makeCertificate(directory) {
  const [key, cert, both] = ['key.pem', 'cert.pem', 'both.pem'].map((name) => path.join(directory, name));
  const subject = ['-subj', '/CN=localhost', '-addext', 'subjectAltName=IP:127.0.0.1'];
  execFileSync(
    'openssl',
    ['req', '-x509', '-newkey', 'rsa:2048', '-nodes', '-keyout', key, '-out', cert, ...subject],
    { stdio: 'ignore' },
  );
  writeFileSync(both, readFileSync(key, 'utf8') + readFileSync(cert, 'utf8'));
  return { key, cert, both };
}

/** Takes OTLP over HTTP as JSON, as a collector would. */
async function startCollector() {
  const spans = [];
  const server = createServer(async (request, response) => {
    for (const { resource, scopeSpans } of (await json(request)).resourceSpans) {
      const service = resource.attributes.find(({ key }) => key === 'service.name').value.stringValue;
      spans.push(...scopeSpans.flatMap((scope) => scope.spans).map((span) => ({ ...span, service })));
    }
    response.end('{}');
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  return {
    spans,
    url: `http://127.0.0.1:${server.address().port}`,
    stop: () => server.close().closeAllConnections(),
  };
}

needingBroker(describe, 'TLS, SASL and tracing', { own: true })(
  'over a broker that demands TLS and SASL',
  () => {
    const directory = temporaryDirectory();
    let postgres, broker, collector, fleet, gateway, services;

    beforeAll(async () => {
      const { key, cert, both } = makeCertificate(directory);
      const [securePort, controllerPort] = [await freePort(), await freePort()];
      const settingsFor = async (port) => [
        `listeners=CLIENT://127.0.0.1:${port},SECURE://127.0.0.1:${securePort},CONTROLLER://127.0.0.1:${controllerPort}`,
        `controller.quorum.voters=1@127.0.0.1:${controllerPort}`,
        'listener.security.protocol.map=CLIENT:PLAINTEXT,SECURE:SASL_SSL,CONTROLLER:PLAINTEXT',
        ...[
          'ssl.keystore.type=PEM',
          `ssl.keystore.location=${both}`,
          'ssl.truststore.type=PEM',
          `ssl.truststore.location=${cert}`,
        ],
        ...['listener.name.secure.ssl.client.auth=required', 'sasl.enabled.mechanisms=PLAIN'],
        `listener.name.secure.plain.sasl.jaas.config=org.apache.kafka.common.security.plain.PlainLoginModule required user_runrate="${PASSWORD}";`,
      ];
      [postgres, broker, collector] = await Promise.all([
        startPostgres(),
        startOwnBroker(settingsFor),
        startCollector(),
      ]);
      fleet = new Fleet({
        DATABASE_URL: await postgres.newDatabase(),
        KAFKA_BROKERS: `127.0.0.1:${securePort}`,
        KAFKA_SSL_CA_FILE: cert,
        KAFKA_SSL_CERT_FILE: cert,
        KAFKA_SSL_KEY_FILE: key,
        KAFKA_SASL_MECHANISM: 'plain',
        KAFKA_SASL_USERNAME: 'runrate',
        KAFKA_SASL_PASSWORD: PASSWORD,
        OTEL_EXPORTER_OTLP_ENDPOINT: collector.url,
        OTEL_EXPORTER_OTLP_PROTOCOL: 'http/json',
        OTEL_BSP_SCHEDULE_DELAY: '100',
      });
      services = await fleet.startAll('gateway', 'ingestion', 'projector');
      [gateway] = services;
      await gateway.load('plans', PLANS);
      await gateway.load('customers', { id: 'c', name: 'Private Person' });
      await gateway.request('POST', '/data/invoices', invoice('1', 'c', '2025-06-01', 100), {
        traceparent: `00-${TRACE_ID}-00f067aa0ba902b7-01`,
      });
      expect((await gateway.get('/customers?q=Private')).result.list).toMatchObject([{ mrr: 100 }]);
    });

    afterAll(async () => {
      await fleet?.stop();
      await Promise.all([postgres?.stop(), broker?.stop(), collector?.stop()]);
      rmSync(directory, { recursive: true });
    });

    test('one trace leads from the request through Kafka to the projection', async () => {
      await eventually(() => {
        const chain = [];
        const childOf = (id) =>
          collector.spans.find(({ traceId, parentSpanId }) => traceId === TRACE_ID && parentSpanId === id);
        for (let span = childOf('00f067aa0ba902b7'); span; span = childOf(span.spanId))
          chain.push(`${span.service}: ${span.name}`);
        expect(chain).toEqual([
          'runrate-gateway: POST /data/invoices',
          'runrate-ingestion: POST /data/invoices',
          'runrate-ingestion: send runrate.events',
          'runrate-projector: project',
        ]);
      });
    });

    test('logs are JSON, with trace ids and without secrets or names', () => {
      const logs = services.map(({ output }) => output.stderr).join('');
      const lines = logs
        .trim()
        .split('\n')
        .map((line) => JSON.parse(line));
      expect(lines.filter(({ trace_id }) => trace_id === TRACE_ID)).toMatchObject([
        { service: 'runrate-gateway', route: '/data/invoices', status: 200 },
        { service: 'runrate-ingestion' },
      ]);
      for (const secret of [ADMIN_KEY, PASSWORD, new URL(fleet.env.DATABASE_URL).password, 'Private'])
        expect(logs).not.toContain(secret);
    });

    test('metrics count the way of the events', async () => {
      const [, ingestion, projector] = services;
      const events = PLANS.length * 16 + 2;
      await eventually(async () => {
        expect(await ingestion.metric('runrate_appended_events_total')).toBe(events);
        expect(await ingestion.metric('runrate_relayed_events_total')).toBe(events);
        expect(await projector.metric('runrate_projected_events_total')).toBe(events);
      });
      expect(await projector.metric('runrate_health_check')).toBe(2);
      expect(
        await gateway.metric(
          'runrate_http_requests_total{method="POST",route="/data/invoices",status="200"}',
        ),
      ).toBe(1);
    });

    test.each([
      [{ KAFKA_SASL_PASSWORD: 'mistaken' }, 'SASL PLAIN authentication failed'],
      [{ KAFKA_SSL_CA_FILE: '' }, 'self-signed certificate'],
    ])(
      'with %j the consumer is unhealthy and the log says why, but imports are served',
      async (env, cause) => {
        const server = await startServer({ env: { ...fleet.env, ...env } });
        try {
          await eventually(() => expect(server.output.stderr).toContain(cause));
          expect([
            (await server.request('GET', '/health')).status,
            (await server.request('GET', '/health/ready')).status,
          ]).toEqual([503, 200]);
          expect(server.output.stderr).not.toContain('mistaken');
        } finally {
          await server.stop();
        }
      },
    );
  },
);
