// localstripe, a Stripe server that others wrote, from PyPI.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';

const VERSION = '1.15.10';
const HOME = path.resolve(__dirname, `../../../node_modules/.cache/localstripe-${VERSION}`);
const PYTHON = path.join(HOME, 'bin/python');
const INSTALLED = path.join(HOME, 'installed');

/** Its own command listens on every interface, and keeps its data in one file for the whole machine. */
const ON_LOOPBACK = `
import socket
from aiohttp import web
from localstripe import resources, server
resources.Store.dump_to_disk = lambda store: None
listener = socket.create_server(('127.0.0.1', 0))
print(listener.getsockname()[1], flush=True)
web.run_app(server.app, sock=listener, print=None)
`;

const runs = (command, ...args) =>
  spawnSync(command, args, { stdio: 'ignore', timeout: 300_000 }).status === 0;

/** Installs it on first use. False, with a loud notice, if that fails; under CI that is a failure. */
export function hasLocalstripe() {
  if (existsSync(INSTALLED) && existsSync(PYTHON)) return true;
  rmSync(HOME, { recursive: true, force: true });
  if (
    runs('python3', '-m', 'venv', HOME) &&
    runs(PYTHON, '-m', 'pip', 'install', `localstripe==${VERSION}`)
  ) {
    writeFileSync(INSTALLED, '');
    return true;
  }
  const need = 'Python 3 with venv, and access to PyPI';
  if (process.env.CI) throw new Error(`The tests against localstripe need ${need}`);
  process.stderr.write(`\nSKIPPED: the tests against localstripe. They need ${need}.\n\n`);
  return false;
}

export async function startLocalstripe() {
  const child = spawn(PYTHON, ['-c', ON_LOOPBACK], { stdio: ['ignore', 'pipe', 'ignore'] });
  const exited = once(child, 'exit');
  const [port] = await Promise.race([
    once(child.stdout, 'data'),
    exited.then(() => Promise.reject(new Error('localstripe did not start'))),
  ]);
  const url = `http://127.0.0.1:${String(port).trim()}`;
  const key = 'sk_test_local';
  return {
    url,
    key,
    async call(method, route, fields = undefined) {
      const body = fields && new URLSearchParams(fields);
      const response = await fetch(url + route, {
        method,
        headers: { authorization: `Bearer ${key}` },
        body,
      });
      const text = await response.text();
      if (!response.ok) throw new Error(`${method} ${route}: ${text}`);
      return text && JSON.parse(text);
    },
    async stop() {
      child.kill('SIGKILL');
      await exited;
    },
  };
}
