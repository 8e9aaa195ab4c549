import type { Concept } from '#language';

/** One version of a model, as `GET /dsl/concepts` gives it. It is plain JSON. */
export interface Snapshot {
  readonly semanticVersion: number;
  readonly concepts: readonly Concept[];
}

/** The extension of its path says whether it is YAML, JSON or SEA text. */
export interface ModelFile {
  readonly path: string;
  readonly content: string | Uint8Array;
}
