import { buffer } from 'node:stream/consumers';
import { crc32 } from 'node:zlib';
import { type Entry, fromBufferPromise } from 'yauzl';
import { RateInputError } from './rate-input-error';

const MAX_ENTRIES = 100;
/** The ECB's history packs to a third of its size. */
const MAX_COMPRESSION = 100;
/** A Mac adds a hidden twin of each file that it packs. */
const RATES_FILE = /^(?!__MACOSX\/).*\.(csv|xml)$/i;

export function isZip(bytes: Buffer): boolean {
  return bytes.toString('latin1', 0, 4) === 'PK\x03\x04';
}

/** The one CSV or XML file in an archive. */
export async function unzipRates(bytes: Buffer, maxBytes: number): Promise<Buffer> {
  try {
    // The sizes that an archive declares can be trusted, since reading stops once an entry outgrows them.
    const zip = await fromBufferPromise(bytes, { validateEntrySizes: true });
    if (zip.entryCount > MAX_ENTRIES) throw new Error(`it has more than ${MAX_ENTRIES} entries`);
    const candidates: Entry[] = [];
    for await (const entry of zip.eachEntry()) if (RATES_FILE.test(entry.fileName)) candidates.push(entry);
    const [entry] = candidates;
    if (!entry || candidates.length > 1)
      throw new Error(`it must hold one .csv or .xml file, not ${candidates.length}`);
    if (entry.uncompressedSize > Math.min(maxBytes, bytes.length * MAX_COMPRESSION)) {
      throw new Error(
        `it unpacks to more than ${maxBytes / 1024 ** 2} MiB or ${MAX_COMPRESSION} times its size`,
      );
    }
    const content = await buffer(await zip.openReadStreamPromise(entry));
    if (crc32(content) !== entry.crc32) throw new Error('it is damaged, as its checksum shows');
    return content;
  } catch (cause) {
    throw new RateInputError(`The ZIP is refused: ${(cause as Error).message}`, { cause });
  }
}
