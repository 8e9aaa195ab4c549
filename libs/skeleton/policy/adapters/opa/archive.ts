import { buffer } from 'node:stream/consumers';
import { promisify } from 'node:util';
import { gunzip, gzip } from 'node:zlib';
import tar from 'tar-stream';

/** A gzipped tar whose bytes depend on nothing but the files. */
export async function archive(files: readonly (readonly [name: string, content: string])[]): Promise<Uint8Array> {
  const pack = tar.pack();
  for (const [name, content] of files) pack.entry({ name, mtime: new Date(0) }, content);
  pack.finalize();
  return promisify(gzip)(await buffer(pack));
}

export async function fileIn(archived: Uint8Array, name: string): Promise<Uint8Array> {
  const entries = tar.extract();
  entries.end(await promisify(gunzip)(archived));
  for await (const entry of entries) {
    const content = await buffer(entry);
    if (entry.header.name.replace(/^\//, '') === name) return content;
  }
  throw new Error(`The bundle has no ${name}.`);
}
