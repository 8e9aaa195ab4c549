import type { JsonObject } from '#language';

export interface SourceOptions {
  /** Only these tables, models or schemas. */
  readonly table?: readonly string[];
  /** Only the tables of these database schemas. */
  readonly schema?: readonly string[];
}

export interface ImportedDocument {
  readonly body: JsonObject;
  /** What the source says and the document does not. They are printed as comments above it. */
  readonly notes: readonly string[];
}

export interface Imported {
  readonly documents: readonly ImportedDocument[];
  /** About the source as a whole, such as the tables that were left out. */
  readonly notes: readonly string[];
}

export type ReadSource = (location: string, options: SourceOptions) => Promise<Imported>;
