import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { cleanEnvironment } from '../support/cli';
import { peakMegabytes, seconds } from './measure';

const POLL_MS = 50;

/** Runs a Node script to its end, which must be a success. */
export async function measured(args) {
  const child = spawn(process.execPath, args, { env: cleanEnvironment(), stdio: ['ignore', 'pipe', 'pipe'] });
  const [output, errors] = [text(child.stdout), text(child.stderr)];
  let megabytes = null;
  const poll = setInterval(() => {
    try {
      megabytes = peakMegabytes(child.pid);
    } catch {
      // The process has just ended, and the last reading stands.
    }
  }, POLL_MS);
  const elapsed = await seconds(() => once(child, 'exit'));
  clearInterval(poll);
  if (child.exitCode !== 0) throw new Error(`${args.slice(0, 2).join(' ')} failed: ${await errors}`);
  return { seconds: elapsed, megabytes, output: await output };
}
