import { readFile } from 'node:fs/promises';
import { buffer } from 'node:stream/consumers';
import { tell } from '../output/reading-log';
import type { Call } from './call';

/** A script may leave standard input open and never write to it. */
const PATIENCE_MS = 300;

/** As bytes, since the server knows the encodings that editors save. */
export async function readBody(
  given: string | undefined,
  need: Call['body'],
): Promise<Uint8Array | undefined> {
  const isAwaited = given === '-' || given === '@-';
  let body: Uint8Array | undefined;
  if (isAwaited) body = await buffer(process.stdin);
  else if (given?.startsWith('@')) body = await readNamedFile(given.slice(1));
  else if (given !== undefined) body = Buffer.from(given);
  else if (need && !process.stdin.isTTY && (need === 'required' || (await stdinSpeaks())))
    body = await buffer(process.stdin);

  if (body?.length) return body;
  if (given !== undefined) throw new Error('the body is empty');
  if (need === 'required')
    throw new Error("a body is needed: pass --body '{…}' or --body @file, or pipe JSON in");
  return undefined;
}

function readNamedFile(file: string): Promise<Buffer> {
  return readFile(file).catch((cause: unknown) => {
    throw new Error(`the body cannot be read from ${file} (${(cause as NodeJS.ErrnoException).code})`, {
      cause,
    });
  });
}

function stdinSpeaks(): Promise<boolean> {
  return new Promise((resolve) => {
    const timer = setTimeout(() => {
      tell(['Nothing came on standard input, so no body is sent. --body - waits for one.']);
      process.stdin.destroy();
      resolve(false);
    }, PATIENCE_MS);
    process.stdin.once('readable', () => {
      clearTimeout(timer);
      resolve(true);
    });
  });
}
