import kafkajs, { type CompressionTypes } from 'kafkajs';
import type { Settings } from '#skeleton/runtime';

interface Codec {
  compress(batch: { readonly buffer: Buffer }): Promise<Buffer>;
  decompress(bytes: Buffer): Promise<Buffer>;
}

export const COMPRESSION: Record<Settings['KAFKA_COMPRESSION'], CompressionTypes> = {
  none: kafkajs.CompressionTypes.None,
  gzip: kafkajs.CompressionTypes.GZIP,
  snappy: kafkajs.CompressionTypes.Snappy,
  lz4: kafkajs.CompressionTypes.LZ4,
  zstd: kafkajs.CompressionTypes.ZSTD,
};

/** The Java client and the broker write Snappy as snappy-java's stream: this mark, two versions, then sized blocks. */
const SNAPPY_STREAM_MARK = Buffer.from('\x82SNAPPY\0', 'latin1');
const SNAPPY_STREAM_HEADER_BYTES = 16;

// Each library is loaded when a batch first needs it.

const snappy: Codec = {
  compress: async ({ buffer }) => (await import('snappy')).compress(buffer),
  async decompress(bytes) {
    const { uncompress } = await import('snappy');
    const blocks = await Promise.all(snappyBlocksOf(bytes).map((block) => uncompress(block)));
    return Buffer.concat(blocks.map((block) => Buffer.from(block)));
  },
};

const lz4: Codec = {
  compress: async ({ buffer }) => (await import('lz4-napi')).compressFrame(buffer),
  decompress: async (bytes) => (await import('lz4-napi')).decompressFrame(bytes),
};

let zstdReady: Promise<void> | undefined;

const zstd: Codec = {
  async compress({ buffer }) {
    const { init, compress } = await import('@bokuweb/zstd-wasm');
    await (zstdReady ??= init());
    return Buffer.from(compress(buffer));
  },
  // The library above must be told the size beforehand, and the Java client's frames do not state it.
  decompress: async (bytes) => Buffer.from((await import('fzstd')).decompress(bytes)),
};

/** kafkajs itself has only gzip. */
export function registerCodecs(): void {
  kafkajs.CompressionCodecs[kafkajs.CompressionTypes.Snappy] = () => snappy;
  kafkajs.CompressionCodecs[kafkajs.CompressionTypes.LZ4] = () => lz4;
  kafkajs.CompressionCodecs[kafkajs.CompressionTypes.ZSTD] = () => zstd;
}

function snappyBlocksOf(bytes: Buffer): Buffer[] {
  if (!bytes.subarray(0, SNAPPY_STREAM_MARK.length).equals(SNAPPY_STREAM_MARK)) return [bytes];
  const blocks: Buffer[] = [];
  for (let offset = SNAPPY_STREAM_HEADER_BYTES; offset < bytes.length;) {
    const start = offset + 4;
    offset = start + bytes.readUInt32BE(offset);
    blocks.push(bytes.subarray(start, offset));
  }
  return blocks;
}
