import { crc32, deflateRawSync } from 'node:zlib';

/** An archive of one file. `declared` makes it misstate the file's size or checksum. */
export function zipOf(name, text, declared: { size?: number; crc?: number } = {}) {
  return zipOfAll({ [name]: text }, { [name]: declared });
}

/** Both take a file's name as the key. */
export function zipOfAll(files: Record<string, string | Buffer>, declared = {}) {
  const [entries, directory]: Buffer[][] = [[], []];
  let offset = 0;
  for (const [name, text] of Object.entries(files)) {
    const [content, fileName] = [Buffer.isBuffer(text) ? text : Buffer.from(text), Buffer.from(name)];
    const packed = deflateRawSync(content);
    const shared = Buffer.alloc(26);
    shared.writeUInt16LE(20, 0);
    shared.writeUInt16LE(8, 4);
    shared.writeUInt32LE(declared[name]?.crc ?? crc32(content), 10);
    shared.writeUInt32LE(packed.length, 14);
    shared.writeUInt32LE(declared[name]?.size ?? content.length, 18);
    shared.writeUInt16LE(fileName.length, 22);
    const place = Buffer.alloc(14);
    place.writeUInt32LE(offset, 10);
    entries.push(Buffer.concat([Buffer.from('PK\x03\x04'), shared, fileName, packed]));
    directory.push(Buffer.concat([Buffer.from('PK\x01\x02\x14\0'), shared, place, fileName]));
    offset += entries.at(-1).length;
  }
  const end = Buffer.alloc(22);
  end.write('PK\x05\x06');
  end.writeUInt16LE(entries.length, 8);
  end.writeUInt16LE(entries.length, 10);
  end.writeUInt32LE(Buffer.concat(directory).length, 12);
  end.writeUInt32LE(offset, 16);
  return Buffer.concat([...entries, ...directory, end]);
}
