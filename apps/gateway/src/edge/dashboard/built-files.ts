import { readFile } from 'node:fs/promises';
import path from 'node:path';
import { promisify } from 'node:util';
import { brotliCompress, constants, gzip } from 'node:zlib';

const BUILD = path.join(__dirname, '../../../../web');
/** The highest quality takes seconds for the charts, and saves a tenth. */
const BROTLI = { params: { [constants.BROTLI_PARAM_QUALITY]: 8 } };

const ENCODERS = {
  br: (bytes: Buffer) => promisify(brotliCompress)(bytes, BROTLI),
  gzip: (bytes: Buffer) => promisify(gzip)(bytes),
  identity: (bytes: Buffer) => Promise.resolve(bytes),
};
export type Encoding = keyof typeof ENCODERS;

export function encodingFor(acceptEncoding = ''): Encoding {
  const accepted = acceptEncoding
    .split(',')
    .filter((offer) => !/;\s*q=0(\.0*)?\s*$/.test(offer))
    .map((offer) => offer.split(';')[0]?.trim());
  return (['br', 'gzip'] as const).find((encoding) => accepted.includes(encoding)) ?? 'identity';
}

/** Null if the build has no such file. */
export async function readBuilt(file: string): Promise<Buffer | null> {
  try {
    return await readFile(path.join(BUILD, file));
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return null;
    throw error;
  }
}

/** An asset's name holds its hash, so it is compressed once. Only files that exist are kept, which bounds this. */
const encodedAssets = new Map<string, Promise<Buffer>>();

export async function readAsset(name: string, encoding: Encoding): Promise<Buffer | null> {
  const key = `${encoding} ${name}`;
  if (!encodedAssets.has(key)) {
    const bytes = await readBuilt(path.join('assets', name));
    if (bytes && !encodedAssets.has(key)) encodedAssets.set(key, ENCODERS[encoding](bytes));
  }
  return encodedAssets.get(key) ?? null;
}
