import { statSync } from 'node:fs';
import { isPostgresUrl } from '../../shared/postgres-url.js';
import type { ReadSource } from '../source.js';

interface Source {
  readonly accepts: (location: string) => boolean;
  readonly load: () => Promise<ReadSource>;
}

/** The first that accepts a location reads it. Each loads its parser only then. */
const SOURCES: readonly Source[] = [
  { accepts: isPostgresUrl, load: async () => (await import('./postgres/read.js')).readPostgres },
  {
    accepts: (path) => /\.(dmn\d*|dmn\d*\.xml)$/i.test(path),
    load: async () => (await import('./dmn/read.js')).readDmn,
  },
  {
    accepts: (path) => /\.prisma$/i.test(path) || statSync(path, { throwIfNoEntry: false })?.isDirectory() === true,
    load: async () => (await import('./prisma.js')).readPrisma,
  },
  {
    accepts: (path) => /\.(json|ya?ml)$/i.test(path) && !path.includes('://'),
    load: async () => (await import('./json-schema/read.js')).readJsonSchema,
  },
];

export const KNOWN_SOURCES =
  'a postgres:// URL, a .prisma file or a folder of them, a .dmn file, or JSON Schema or OpenAPI in a .json or .yaml file';

export function readerOf(location: string): Promise<ReadSource> | undefined {
  return SOURCES.find(({ accepts }) => accepts(location))?.load();
}
