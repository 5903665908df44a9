import { createReadStream, createWriteStream } from 'node:fs';
import { mkdtemp, rm, stat } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { FILE_LIMITS } from '../limits';
import { FileError } from '../problems';

/** Bytes that can be read more than once. */
export interface ByteSource {
  name: string;
  /** Where the bytes lie on disk. Without it, a workbook is read into memory. */
  path?: string;
  read(): AsyncIterable<Buffer>;
  close(): Promise<void>;
}

/** A file on disk, and what messages call it. */
export interface NamedPath {
  path: string;
  name: string;
}

const STANDARD_INPUT = new Set(['-', '/dev/stdin']);
const SYSTEM_ERRORS: Record<string, string> = {
  ENOENT: 'there is no such file',
  EACCES: 'there is no permission to read it',
};

export async function openLocalFile({ path, name }: NamedPath): Promise<ByteSource> {
  if (STANDARD_INPUT.has(path)) return copyOfPipe('standard input', process.stdin);
  const stats = await stat(path).catch(explain);
  if (stats.isDirectory()) throw new FileError('this is a folder; name the files in it');
  if (!stats.isFile()) return copyOfPipe(name, chunksOf(path));
  refuseOversized(stats.size);
  return { name, path, read: () => chunksOf(path), close: () => Promise.resolve() };
}

export async function firstChunk(source: ByteSource): Promise<Buffer> {
  for await (const chunk of source.read()) return chunk;
  return Buffer.alloc(0);
}

async function* chunksOf(path: string): AsyncGenerator<Buffer> {
  try {
    yield* createReadStream(path);
  } catch (error) {
    explain(error);
  }
}

async function copyOfPipe(name: string, pipe: AsyncIterable<Buffer>): Promise<ByteSource> {
  const folder = await mkdtemp(join(tmpdir(), 'runrate-'));
  const copy = join(folder, 'input');
  const close = () => rm(folder, { recursive: true, force: true });
  try {
    await pipeline(withinLimit(pipe), createWriteStream(copy));
  } catch (error) {
    await close();
    throw error;
  }
  return { name, path: copy, read: () => chunksOf(copy), close };
}

async function* withinLimit(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let bytes = 0;
  for await (const chunk of chunks) {
    refuseOversized((bytes += chunk.length));
    yield chunk;
  }
}

function refuseOversized(bytes: number): void {
  if (bytes <= FILE_LIMITS.bytesPerFile) return;
  throw new FileError(`the file is over the limit of ${FILE_LIMITS.bytesPerFile / 1024 ** 3} GiB; split it`);
}

function explain(cause: unknown): never {
  const { code = '', message } = cause as NodeJS.ErrnoException;
  throw new FileError(SYSTEM_ERRORS[code] ?? message, { cause });
}
