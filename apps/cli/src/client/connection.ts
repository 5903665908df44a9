import { readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { isPlainObject, quoted } from '#domain/collections';

export interface Connection {
  url: string;
  key: string;
}

const DEFAULT_URL = 'http://127.0.0.1:3000';

/** Each setting comes from its flag, else the environment, else ~/.runraterc. Null if there is no key. */
export function findConnection(
  flags: Partial<Connection>,
  env: NodeJS.ProcessEnv = process.env,
  settingsFile = join(homedir(), '.runraterc'),
): Connection | null {
  const key = flags.key || env.RUNRATE_API_KEY || savedSetting(settingsFile, 'api_key');
  if (!key) return null;
  const url = flags.url || env.RUNRATE_API_URL || savedSetting(settingsFile, 'api_url') || DEFAULT_URL;
  if (!/^https?:\/\//i.test(url) || !URL.canParse(url)) {
    throw new Error(`the server's address must be a URL such as ${DEFAULT_URL}, not ${quoted(url)}`);
  }
  // fetch would refuse such a key too, and print it.
  if (!/^[!-~]+$/.test(key.trim())) throw new Error('the API key contains a space or a special character');
  return { url: url.replace(/\/+$/, ''), key: key.trim() };
}

export function requireConnection(flags: Partial<Connection>): Connection {
  const connection = findConnection(flags);
  if (connection) return connection;
  throw new Error('an API key is needed: pass --api-key, or set RUNRATE_API_KEY or api_key in ~/.runraterc');
}

function savedSetting(file: string, name: string): string | undefined {
  let settings: unknown;
  try {
    settings = JSON.parse(readFileSync(file, 'utf8').trim());
  } catch (cause) {
    if ((cause as NodeJS.ErrnoException).code === 'ENOENT') return undefined;
    throw new Error(`${file} cannot be read as JSON`, { cause });
  }
  const value = isPlainObject(settings) ? settings[name] : undefined;
  return typeof value === 'string' ? value : undefined;
}
