import { hash } from 'node:crypto';
import type { AuditLine } from '#contracts';
import { canonicalJson, type JsonObject } from '#language';

/** What is sealed of a decision, a vote or any other kind of entry. */
export interface Content {
  /** Who did what, and when. Every auditor may see it. */
  readonly summary: JsonObject;
  /** The rest, as JSON text. It is hashed by itself, so that an export can withhold it. */
  readonly details: string;
}

export interface Entry extends Content {
  readonly id: string;
  readonly kind: string;
  /** An erasure replaces it, so that nobody can test a guess against the hash that stays in the log. */
  readonly salt: string;
  /** The hashes that it had before erasures, oldest first. */
  readonly replaces?: readonly string[] | undefined;
}

/** Something other than a decision that is to be sealed. */
export interface Subject {
  /** Its name among its kind. */
  readonly ref: string;
  /** When it happened, if retention removes it. */
  readonly at?: string;
  readonly content: Content;
}

/** What a checkpoint keeps of an entry. */
export interface Leaf {
  readonly id: string;
  readonly hash: string;
}

export type EntryLine = Extract<AuditLine, { type: 'entry' }>;

export const sha256Of = (text: string): string => hash('sha256', text);

/** A tool may reorder the members of an export, so they are hashed in one order. */
export function sorted(summary: JsonObject): JsonObject {
  return JSON.parse(canonicalJson(summary)) as JsonObject;
}

/** The summary must be `sorted`. That is left to the caller, since a decision's is written so at no cost. */
export function hashOf(entry: Entry | EntryLine): string {
  const { id, kind, summary, replaces = [] } = entry;
  return sha256Of(JSON.stringify([id, kind, summary, replaces, detailsHashOf(entry)]));
}

export function leafOf(entry: Entry): Leaf {
  return { id: entry.id, hash: hashOf(entry) };
}

export function digestOf(leaves: readonly Leaf[]): string {
  return sha256Of(leaves.map((leaf) => `${leaf.id} ${leaf.hash}\n`).join(''));
}

export function lineOf(entry: Entry, { withDetails }: { readonly withDetails: boolean }): EntryLine {
  const { id, kind, summary, replaces, salt, details } = entry;
  return withDetails
    ? { type: 'entry', id, kind, summary, replaces, salt, details }
    : { type: 'entry', id, kind, summary, replaces, detailsHash: detailsHashOf(entry) };
}

/** The milliseconds since 1970 in a version 7 UUID. An entry that is kept for ever has another kind of id. */
export function timeOf(id: string): number {
  return id[14] === '7' ? Number.parseInt(id.slice(0, 8) + id.slice(9, 13), 16) : Infinity;
}

function detailsHashOf(entry: Entry | EntryLine): string {
  return 'detailsHash' in entry ? entry.detailsHash : sha256Of(entry.salt + entry.details);
}
