import type { Page, PassageKind, QueryOf, routes, SearchHit } from '#contracts';
import type { Note, Passage, PublishedRules } from '../domain/passage.js';
import type { Ranking } from '../domain/ranking.js';

export type NoteQuery = QueryOf<typeof routes.listNotes>;

/** What everyone may search. The other kinds are reasons and comments from the audit log. */
export type PublicKind = Extract<PassageKind, 'note' | 'rule'>;
export type AuditKind = Exclude<PassageKind, PublicKind>;

export type Vector = readonly number[];

/** What guidance needs of the service that it runs in. */
export abstract class RuleSource {
  /** The newest rules to be had. Rejects where they are not of the `pinned` version, or where there are none yet. */
  abstract read(pinned?: number): Promise<PublishedRules>;
}

/** Saving or removing a note also does so in the `TextIndex`. */
export abstract class NoteStore {
  /** Grows with every change to any note. It is 0 until the first. */
  abstract revision(): Promise<number>;
  /** By title. */
  abstract all(): Promise<Note[]>;
  abstract find(id: string): Promise<Note | undefined>;
  /** With `among`: only the notes of those ids, in that order. */
  abstract list(query: NoteQuery, among?: readonly string[]): Promise<Page<Note>>;
  abstract save(note: Note): Promise<void>;
  /** Answers whether it was there. */
  abstract remove(id: string): Promise<boolean>;
}

export abstract class TextIndex {
  /** Does nothing if the index has this version of the model, or a later one. */
  abstract replaceRules(semanticVersion: number, rules: readonly Passage[]): Promise<void>;
  /** A ranking for each text. Its scores depend on the passages of these kinds alone. */
  abstract rank(texts: readonly string[], kinds: readonly PublicKind[], most: number): Promise<Ranking[]>;
  abstract rankAuditTexts(text: string, kinds: readonly AuditKind[], most: number): Promise<Ranking>;
  /** The passages of these ids, each with the part of it that fits `text`. */
  abstract excerpts(ids: readonly string[], text: string): Promise<Map<string, Omit<SearchHit, 'score'>>>;
}

/** The endpoint works, and would not take these texts: they may be too many, or one may be too long. */
export class InputRefused extends Error {
  override readonly name = 'InputRefused';
}

export abstract class Embedder {
  /** The name of the model. Undefined where no endpoint is set. */
  abstract readonly model: string | undefined;
  /** Its errors are fit to show to anyone. */
  abstract embed(texts: readonly string[], signal: AbortSignal): Promise<Vector[]>;
}

/** Vectors by the hash of their text, so that no replica or restart asks for one twice. */
export abstract class VectorStore {
  abstract find(model: string, hashes: readonly string[]): Promise<Map<string, Vector>>;
  abstract save(model: string, vectors: ReadonlyMap<string, Vector>): Promise<void>;
  /** Spares those that are new, which another replica may be ahead with. */
  abstract dropAllBut(hashes: readonly string[]): Promise<void>;
}

export interface Embedded extends Pick<Passage, 'kind' | 'ref'> {
  readonly vectors: readonly Vector[];
}

/** Cosine similarity. A passage is as near as its nearest part, and one that is not near at all is left out. */
export abstract class VectorIndex {
  abstract put(passages: readonly Embedded[]): Promise<void>;
  abstract drop(ids: readonly string[]): Promise<void>;
  abstract rank(vector: Vector, kinds: readonly PublicKind[], most: number): Promise<Ranking>;
  abstract rankNotesByRule(most: number): Promise<Map<string, Ranking>>;
}
