import { buffer } from 'node:stream/consumers';
import { crc32 } from 'node:zlib';
import { type Entry, fromBufferPromise, openPromise, type ZipFile } from 'yauzl';
import { FILE_LIMITS, inMebibytes } from '../limits';
import { FileError } from '../problems';
import type { ByteSource } from '../text/local-file';

const MAX_ENTRIES = 10_000;
/** Below this, a part is harmless however well it packs. */
const SMALL_BYTES = 4 * 1024 ** 2;

/** The parts of a workbook. Their declared sizes can be trusted, since reading stops once one outgrows its own. */
export class Archive {
  private readonly entries = new Map<string, Entry>();

  private constructor(private readonly zip: ZipFile) {}

  static async open(source: ByteSource): Promise<Archive> {
    const options = { autoClose: false, validateEntrySizes: true };
    const opening =
      source.path === undefined
        ? fromBufferPromise(await buffer(source.read()), options)
        : openPromise(source.path, options);
    const archive = new Archive(await opening.catch(refuseDamaged));
    try {
      await archive.list();
      return archive;
    } catch (error) {
      archive.close();
      return refuseDamaged(error);
    }
  }

  /** Undefined if there is no such part. */
  sizeOf(path: string): number | undefined {
    return this.entries.get(path.toLowerCase())?.uncompressedSize;
  }

  async *read(path: string): AsyncGenerator<Buffer> {
    try {
      const entry = this.entries.get(path.toLowerCase());
      if (!entry) throw new Error(`${path} is missing`);
      let checksum = 0;
      for await (const chunk of (await this.zip.openReadStreamPromise(entry)) as AsyncIterable<Buffer>) {
        checksum = crc32(chunk, checksum);
        yield chunk;
      }
      if (checksum !== entry.crc32) throw new Error(`${path} fails its checksum`);
    } catch (error) {
      refuseDamaged(error);
    }
  }

  close(): void {
    this.zip.close();
  }

  private async list(): Promise<void> {
    if (this.zip.entryCount > MAX_ENTRIES) {
      throw new FileError(`the workbook is over the limit of ${MAX_ENTRIES.toLocaleString('en-US')} parts`);
    }
    let unpacked = 0;
    for await (const entry of this.zip.eachEntry()) {
      this.entries.set(entry.fileName.toLowerCase(), entry);
      if ((unpacked += entry.uncompressedSize) > FILE_LIMITS.unpackedBytes) {
        throw new FileError(
          `the workbook unpacks to over the limit of ${inMebibytes(FILE_LIMITS.unpackedBytes)}; split it`,
        );
      }
      refuseOverCompressed(entry.uncompressedSize, entry.compressedSize);
    }
    refuseOverCompressed(unpacked, this.zip.fileSize);
  }
}

function refuseOverCompressed(unpacked: number, packed: number): void {
  if (unpacked <= Math.max(SMALL_BYTES, packed * FILE_LIMITS.compression)) return;
  throw new FileError(
    `the workbook is over-compressed: it unpacks to over ${FILE_LIMITS.compression} times its size. Save it as CSV`,
  );
}

export function refuseDamaged(cause: unknown): never {
  if (cause instanceof FileError) throw cause;
  throw new FileError(`the XLSX workbook is damaged or cut short (${(cause as Error).message})`, { cause });
}
