import type { Question } from '../decision.js';

/** A property path, a function that works the value out, or null for a field that this table does not keep. */
export type FieldSource<Stored> = string | ((stored: Stored) => unknown) | null;

export interface EntityOptions<Stored> {
  /** Its name in the model. */
  readonly entity: string;
  /** For fields that no column or property is named after. A list of lines names its one-to-many relation. */
  readonly fields?: Readonly<Record<string, FieldSource<Stored>>>;
  /** Many-to-one and owning one-to-one relations. What the model declares or reads of their rows is sent as facts. */
  readonly relations?: readonly string[];
  /** Any other facts. */
  readonly context?: (stored: Stored) => object | Promise<object>;
}

export interface GovernanceOptions {
  /** In shadow nothing is refused or patched, whatever the model says, and also while Bylaw is unreachable. */
  readonly mode?: 'enforce' | 'shadow';
  /** Hears of each write that passed only because of shadow mode. By default, a process warning. */
  readonly onWouldRefuse?: (error: unknown, entity: string) => unknown;
  /** The most rows of one table that a statement may change by criteria. 1000 by default. */
  readonly maxRows?: number;
  /** What is done about rows that a database trigger writes, and about raw SQL that has no actor. */
  readonly unjudgedWrites?: 'warn' | 'refuse';
  /** The save has committed, but `after_commit` or its patches failed. By default, a process warning. */
  readonly onAfterCommitError?: (error: unknown, question: Question) => unknown;
}
