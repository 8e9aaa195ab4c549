import { createHash } from 'node:crypto';
import { regoName, regoOf, type Program } from '#language';
import { archive } from './archive.js';

/** Two names that differ only in case, or only far to the right, must still unpack to two files. */
export function regoFileName(name: string): string {
  const safe = regoName(name);
  if (/^[a-z\d_-]{1,80}$/.test(safe)) return `${safe}.rego`;
  return `${safe.slice(0, 60)}.${createHash('sha256').update(name).digest('hex').slice(0, 12)}.rego`;
}

/** A gzipped OPA bundle of the programs' Rego. The same programs and revision give the same bytes. */
export function regoBundle(programs: readonly Program[], revision: string): Promise<Uint8Array> {
  const modules = programs
    .map((program) => [`bylaw/${regoFileName(program.name)}`, regoOf(program)] as const)
    .sort(([a], [b]) => (a < b ? -1 : 1));
  return archive([['.manifest', JSON.stringify({ revision, roots: ['bylaw'] })], ...modules]);
}
