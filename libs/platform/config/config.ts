import path from 'node:path';
import { parseTimestamp, Zone } from '#domain/calendar';
import { type KafkaSettings, readKafkaSettings } from './kafka-settings';
import { type AllowedTarget, parseAllowedTarget, parseRange } from './network-settings';
import { type Environment, listOf, matching, oneOf, settingReader, wholeNumber } from './setting-reader';

const LOG_LEVELS = ['debug', 'info', 'warn', 'error', 'silent'];
const ECB_HISTORY_URL = 'https://www.ecb.europa.eu/stats/eurofxref/eurofxref-hist.zip';

const VENDORS = [
  'stripe',
  'paypal',
  'coinbase',
  'taxjar',
  'chargebee',
  'recurly',
  'google',
  'hubspot',
] as const;
type Vendor = (typeof VENDORS)[number];

/** The name by which Nest injects the Config. */
export const CONFIG = Symbol('Config');

export interface Config {
  host: string;
  port: number;
  /** Null: run the embedded PostgreSQL. */
  databaseUrl: string | null;
  dataDir: string;
  adminKey: string | null;
  /** The instant at which business time is frozen. */
  testClockMs: number | null;
  /** Null: everything, unless a person is watching. */
  logLevel: string | null;
  /** Null: projectors read the log from PostgreSQL. */
  kafka: KafkaSettings | null;
  /** Null: a gateway finds the service through the database. */
  ingestionUrl: string | null;
  billingUrl: string | null;
  maxBacklogEvents: number;
  /** Null: exchange rates are never downloaded. */
  ecbDownloadUrl: string | null;
  /** Where people reach the gateway, for links. Null: where it listens. */
  publicUrl: string | null;
  /** What the key of stored secrets is locked with, the current one first. */
  secretKeys: string[];
  /** Addresses and ranges whose X-Forwarded-For is believed. */
  trustedProxies: string[];
  /** Null: mail is written to the data directory. */
  smtpUrl: string | null;
  mailFrom: string;
  /** Private targets that webhooks may reach all the same. */
  webhookAllow: AllowedTarget[];
  /** Null: the vendor's own address. Only the operator can set another. */
  vendorUrls: Record<Vendor, string | null>;
  /** For each request to a payment or tax provider. */
  vendorTimeoutMs: number;
}

/** Throws an error that names the variable if one is set to something unusable. */
export function readConfig(env: Environment): Config {
  const setting = settingReader(env);
  const baseUrl = (name: string): string | null =>
    setting(name, 'an http:// or https:// address', parseWebAddress)?.replace(/\/+$/, '') ?? null;
  const ecbUrl = setting('RUNRATE_ECB_URL', 'an http:// or https:// address', parseWebAddress);
  const downloadsEcb = setting('RUNRATE_ECB_DOWNLOAD', 'true or false', oneOf(['true', 'false'])) === 'true';
  return {
    host: env.HOST?.trim() || '127.0.0.1',
    port: setting('PORT', 'a number from 0 to 65535', wholeNumber(0, 65_535)) ?? 3000,
    databaseUrl: setting('DATABASE_URL', 'a postgres:// address', matching(/^postgres(ql)?:\/\//)),
    dataDir: path.resolve(env.RUNRATE_DATA_DIR?.trim() || '.runrate'),
    adminKey: setting('RUNRATE_ADMIN_KEY', 'printable ASCII without spaces', matching(/^[\x21-\x7e]+$/)),
    testClockMs: setting('RUNRATE_TEST_CLOCK', 'an instant such as 2025-06-15T12:00:00Z', parseUtcInstant),
    logLevel: setting('RUNRATE_LOG_LEVEL', `one of ${LOG_LEVELS.join(', ')}`, oneOf(LOG_LEVELS)),
    kafka: readKafkaSettings(env),
    ingestionUrl: baseUrl('RUNRATE_INGESTION_URL'),
    maxBacklogEvents:
      setting('RUNRATE_MAX_BACKLOG', 'a number of events', wholeNumber(1, Number.MAX_SAFE_INTEGER)) ??
      2_000_000,
    ecbDownloadUrl: downloadsEcb ? (ecbUrl ?? ECB_HISTORY_URL) : null,
    vendorUrls: Object.fromEntries(
      VENDORS.map((vendor) => [vendor, baseUrl(`RUNRATE_${vendor.toUpperCase()}_URL`)]),
    ) as Config['vendorUrls'],
    vendorTimeoutMs:
      setting('RUNRATE_VENDOR_TIMEOUT_MS', 'a number of milliseconds', wholeNumber(100, 100_000)) ?? 20_000,
    billingUrl: baseUrl('RUNRATE_BILLING_URL'),
    publicUrl: baseUrl('RUNRATE_PUBLIC_URL'),
    secretKeys:
      setting('RUNRATE_SECRET_KEY', 'at least 32 characters without spaces', listOf(matching(/^\S{32,}$/))) ??
      [],
    trustedProxies:
      setting('RUNRATE_TRUST_PROXY', 'addresses or ranges such as 10.0.0.0/8', listOf(parseRange)) ?? [],
    smtpUrl: setting('SMTP_URL', 'an smtp:// or smtps:// address', matching(/^smtps?:\/\/\S+$/)),
    mailFrom:
      setting('RUNRATE_MAIL_FROM', 'a mail address', matching(/^[^\r\n]+@[^\r\n]+$/)) ??
      'Runrate <runrate@localhost>',
    webhookAllow:
      setting(
        'RUNRATE_WEBHOOK_ALLOW',
        'host names, addresses or ranges such as 10.0.0.0/8, separated by commas',
        listOf(parseAllowedTarget),
      ) ?? [],
  };
}

function parseWebAddress(text: string): string | null {
  return /^https?:\/\//.test(text) && URL.canParse(text) ? text : null;
}

/** The clock belongs to no workspace, so a time without a zone is UTC. */
function parseUtcInstant(text: string): number | null {
  const timestamp = parseTimestamp(text);
  return timestamp === null ? null : Zone.UTC.instantOf(timestamp);
}
