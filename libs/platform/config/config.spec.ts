import { readConfig } from './config';

test('by default: loopback, the embedded database, no Kafka and the real clock', () => {
  expect(readConfig({ PORT: ' ' })).toMatchObject({
    host: '127.0.0.1',
    port: 3000,
    databaseUrl: null,
    kafka: null,
    testClockMs: null,
  });
});

test('Kafka with TLS and SCRAM', () => {
  const env = {
    KAFKA_BROKERS: 'a:1, b:2',
    KAFKA_SSL: 'true',
    KAFKA_SASL_MECHANISM: 'SCRAM-SHA-512',
    KAFKA_SASL_USERNAME: 'u',
    KAFKA_SASL_PASSWORD: 'p',
  };
  expect(readConfig(env).kafka).toEqual({
    brokers: ['a:1', 'b:2'],
    topic: 'runrate.events',
    ssl: {},
    sasl: { mechanism: 'scram-sha-512', username: 'u', password: 'p' },
  });
});

test('an address alone does not turn the download of rates on', () => {
  const RUNRATE_ECB_URL = 'http://127.0.0.1:9/rates.zip';
  expect(readConfig({}).ecbDownloadUrl).toBeNull();
  expect(readConfig({ RUNRATE_ECB_URL }).ecbDownloadUrl).toBeNull();
  expect(readConfig({ RUNRATE_ECB_URL, RUNRATE_ECB_DOWNLOAD: 'True' }).ecbDownloadUrl).toBe(RUNRATE_ECB_URL);
});

test.each([
  [{ RUNRATE_ECB_DOWNLOAD: 'daily' }, 'RUNRATE_ECB_DOWNLOAD must be true or false'],
  [{ RUNRATE_ECB_URL: 'rates.zip' }, 'RUNRATE_ECB_URL must be an http'],
  [{ KAFKA_BROKERS: 'kafka://a:1' }, 'KAFKA_BROKERS must be host:port'],
  [{ KAFKA_SSL_CA_FILE: 'missing.pem' }, 'KAFKA_SSL_CA_FILE must be a readable PEM file'],
  [{ KAFKA_SASL_PASSWORD: 'p' }, 'must be set together'],
  [{ RUNRATE_KAFKA_TOPIC: 'orders' }, 'RUNRATE_KAFKA_TOPIC must be'],
  [{ DATABASE_URL: 'mysql://u:secret@host' }, /^DATABASE_URL must be a postgres:\/\/ address$/],
])('%j is refused', (env, cause) => {
  expect(() => readConfig({ KAFKA_BROKERS: 'a:1', ...env })).toThrow(cause);
});
