import type { Expression } from '../expression/index.js';
import type { ConceptType } from '../model/concept.js';

/** A name as it is written. Offsets count from the start of the file. */
export interface Word {
  readonly text: string;
  readonly offset: number;
}

/** A value, with where it stands and where its key does. */
export class Placed {
  constructor(
    readonly value: Part,
    readonly offset: number,
    readonly keyOffset = offset,
  ) {}
}

/** The name of another declaration, which means something only once imports are resolved. */
export class Link {
  constructor(
    readonly name: Word,
    readonly types: readonly ConceptType[],
  ) {}
}

/** An expression whose spans are offsets in the file, and whose names of Patterns and Metrics are not yet resolved. */
export class Formula {
  constructor(
    readonly tree: Expression,
    readonly offset: number,
  ) {}
}

/** A document's body in the making. */
export type Part = string | number | boolean | null | Placed | Link | Formula | readonly Part[] | Parts;

export interface Parts {
  readonly [key: string]: Part | undefined;
}

export interface Declared {
  readonly type: ConceptType;
  readonly name: Word;
  /** From `in <namespace>`. */
  readonly namespace?: string;
  readonly exported?: boolean;
  readonly body: Parts;
}

export interface Import {
  readonly from: Word;
  /** For `* as alias`. */
  readonly alias?: Word;
  readonly names: readonly { readonly name: Word; readonly alias: Word }[];
}

export interface Problem {
  readonly severity: 'error' | 'warning' | 'info';
  readonly code: string;
  readonly message: string;
  readonly suggestion?: string;
  readonly offset: number;
  readonly length?: number;
}

export interface SeaFile {
  readonly path: string;
  readonly text: string;
  readonly namespace?: string;
  readonly owner?: string;
  readonly imports: readonly Import[];
  readonly declarations: readonly Declared[];
  /** Later stages add theirs. */
  readonly problems: Problem[];
}

/** Ends the reading of one declaration. */
export class SeaSyntaxError extends Error {
  constructor(readonly problem: Problem) {
    super(problem.message);
  }
}

export function errorAt({ text, offset }: Word, code: string, message: string, suggestion?: string): Problem {
  return {
    severity: 'error',
    code,
    message,
    offset,
    length: text.split('\n', 1)[0]?.length,
    ...(suggestion && { suggestion }),
  };
}
