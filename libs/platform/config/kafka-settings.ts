import { readFileSync } from 'node:fs';
import { type Environment, matching, oneOf, settingReader } from './setting-reader';

const SASL_MECHANISMS = ['plain', 'scram-sha-256', 'scram-sha-512'] as const;

export interface KafkaSettings {
  brokers: string[];
  topic: string;
  /** PEM texts. With none of them, the broker is checked against the system's authorities. */
  ssl: { ca?: string; cert?: string; key?: string } | undefined;
  sasl: { mechanism: (typeof SASL_MECHANISMS)[number]; username: string; password: string } | undefined;
}

export function readKafkaSettings(env: Environment): KafkaSettings | null {
  const brokers = settingReader(env)('KAFKA_BROKERS', 'host:port pairs separated by commas', (text) => {
    const addresses = text.split(/\s*,\s*/);
    return addresses.every((address) => /^[^\s:/]+:\d{1,5}$/.test(address)) ? addresses : null;
  });
  const topic = settingReader(env)(
    'RUNRATE_KAFKA_TOPIC',
    'a topic name that starts with runrate.',
    matching(/^runrate\.[\w.-]{1,200}$/),
  );
  return brokers && { brokers, topic: topic ?? 'runrate.events', ssl: readSsl(env), sasl: readSasl(env) };
}

function readSsl(env: Environment): KafkaSettings['ssl'] {
  const setting = settingReader(env);
  const pem = (name: string): string | undefined =>
    setting(name, 'a readable PEM file', readPem) ?? undefined;
  const files = {
    ca: pem('KAFKA_SSL_CA_FILE'),
    cert: pem('KAFKA_SSL_CERT_FILE'),
    key: pem('KAFKA_SSL_KEY_FILE'),
  };
  if (!files.cert !== !files.key)
    throw new Error('KAFKA_SSL_CERT_FILE and KAFKA_SSL_KEY_FILE must be set together');
  const wanted = setting('KAFKA_SSL', 'true or false', oneOf(['true', 'false']));
  return wanted === 'true' || (wanted === null && (files.ca ?? files.cert)) ? files : undefined;
}

function readSasl(env: Environment): KafkaSettings['sasl'] {
  const mechanism = settingReader(env)(
    'KAFKA_SASL_MECHANISM',
    `one of ${SASL_MECHANISMS.join(', ')}`,
    oneOf(SASL_MECHANISMS),
  );
  const { KAFKA_SASL_USERNAME: username, KAFKA_SASL_PASSWORD: password } = env;
  if (mechanism && username && password) return { mechanism, username, password };
  if (!mechanism && !username && !password) return undefined;
  throw new Error('KAFKA_SASL_MECHANISM, KAFKA_SASL_USERNAME and KAFKA_SASL_PASSWORD must be set together');
}

function readPem(file: string): string | null {
  try {
    const text = readFileSync(file, 'utf8');
    return text.includes('-----BEGIN ') ? text : null;
  } catch {
    return null;
  }
}
