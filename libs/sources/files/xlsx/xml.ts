import { getDecoder } from 'iconv-lite';
import { SaxesParser } from 'saxes';
import { FILE_LIMITS, inMebibytes } from '../limits';
import { FileError } from '../problems';
import { type Archive, refuseDamaged } from './archive';

export type Attributes = Record<string, string | undefined>;

/** Elements are named without their namespace prefix. */
export interface XmlListener {
  open?(name: string, attributes: Attributes): void;
  text?(text: string): void;
  close?(name: string): void;
  /** Awaited after each piece of the part. */
  pause?(): Promise<void> | undefined;
}

const MAX_DEPTH = 64;

export async function readXml(archive: Archive, path: string, listener: XmlListener): Promise<void> {
  const parser = new SaxesParser({ xmlns: false, position: false });
  let depth = 0;
  let bytesSinceTag = 0;
  parser.on('error', ({ message }) => refuseDamaged(new Error(`${path}: ${message}`)));
  parser.on('doctype', () => refuseDamaged(new Error(`${path} declares a document type`)));
  parser.on('opentag', ({ name, attributes }) => {
    if (++depth > MAX_DEPTH) refuseDamaged(new Error(`${path} is nested too deeply`));
    bytesSinceTag = 0;
    listener.open?.(localName(name), attributes);
  });
  parser.on('closetag', ({ name }) => {
    depth--;
    listener.close?.(localName(name));
  });
  parser.on('text', (text) => listener.text?.(text));
  parser.on('cdata', (text) => listener.text?.(text));

  let decoder: ReturnType<typeof getDecoder> | undefined;
  for await (const chunk of archive.read(path)) {
    decoder ??= getDecoder(/^(fffe|feff)/.test(chunk.toString('hex', 0, 2)) ? 'utf-16' : 'utf-8');
    if ((bytesSinceTag += chunk.length) > FILE_LIMITS.bytesPerRow) {
      throw new FileError(`a value in ${path} is over the limit of ${inMebibytes(FILE_LIMITS.bytesPerRow)}`);
    }
    parser.write(decoder.write(chunk));
    await listener.pause?.();
  }
  parser.close();
}

export function localName(name: string): string {
  return name.length > 2 ? name.slice(name.indexOf(':') + 1) : name;
}

export function isTrue(attribute: string | undefined): boolean {
  return attribute === '1' || attribute === 'true';
}
