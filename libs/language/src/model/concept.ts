import type { Position } from '../diagnostic.js';
import type { JsonObject } from '../json.js';

// prettier-ignore
export const CONCEPT_TYPES = [
  'Entity', 'Resource', 'Flow', 'Instance', 'Policy',
  'Role', 'Binding', 'Relation', 'Pattern', 'Enum', 'Dimension', 'Unit', 'Metric', 'Declaration', 'Table',
] as const;
export type ConceptType = (typeof CONCEPT_TYPES)[number];

/** The unit of storage and of change. Names are unique across all types. */
export interface Concept {
  readonly name: string;
  readonly type: ConceptType;
  /** The document's body in its normal form: two spellings of one meaning give equal attributes. */
  readonly attributes: JsonObject;
}

/** By name. */
export type Concepts = ReadonlyMap<string, Concept>;

/** Bytes are decoded by the reader. The path's extension picks the syntax; YAML is the default. */
export interface SourceFile {
  readonly path: string;
  readonly content: string | Uint8Array;
}

export type DocumentPath = readonly (string | number)[];

/** One document as its author wrote it, in any syntax, not yet checked. */
export interface Draft {
  readonly name: string;
  /** `Governance` is a `governs:` document; its name is the entity's. */
  readonly type: ConceptType | 'Governance';
  readonly body: JsonObject;
  /** Where the value at `path` stands, `offset` characters into it if it is text; or where its key stands. */
  locate(path: DocumentPath, offset?: number | 'key'): Position;
}
