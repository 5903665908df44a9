// kafkajs reads only gzip, and stops at a batch in any other form. Brokers can be set to compress every topic.
import { createRequire } from 'node:module';
import { decompress as decompressZstd } from 'fzstd';
import { CompressionCodecs, CompressionTypes } from 'kafkajs';
import { decompress as decompressLz4 } from 'lz4js';

/** Runrate sends uncompressed, so it needs only the one direction. */
function reading(decompress: (bytes: Uint8Array) => Uint8Array) {
  return () => ({ decompress: (bytes: Buffer) => Promise.resolve(Buffer.from(decompress(bytes))) });
}

CompressionCodecs[CompressionTypes.Snappy] = createRequire(__filename)('kafkajs-snappy') as () => object;
CompressionCodecs[CompressionTypes.LZ4] = reading(decompressLz4);
CompressionCodecs[CompressionTypes.ZSTD] = reading(decompressZstd);
