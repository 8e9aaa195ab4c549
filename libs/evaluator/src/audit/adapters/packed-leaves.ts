import type { Leaf } from '../domain/entry.js';

const HASH_CHARACTERS = 64;

/** The SQL that selects a row's leaves as `PackedLeaves`. */
export const PACKED_LEAVES = `array_to_string(ids, ',') AS ids, encode(hashes, 'hex') AS hashes`;

export interface PackedLeaves {
  readonly ids: string;
  readonly hashes: string;
}

/** The values of the columns `ids` and `hashes`. */
export function pack(leaves: readonly Leaf[]): [ids: string, hashes: Buffer] {
  return [`{${leaves.map(({ id }) => id).join()}}`, Buffer.from(leaves.map(({ hash }) => hash).join(''), 'hex')];
}

export function unpack({ ids, hashes }: PackedLeaves): Leaf[] {
  const hashAt = (index: number): string => hashes.slice(index * HASH_CHARACTERS, (index + 1) * HASH_CHARACTERS);
  return ids === '' ? [] : ids.split(',').map((id, index) => ({ id, hash: hashAt(index) }));
}
