import type { EntityManager, EntityTarget, ObjectLiteral } from 'typeorm';
import type { Question } from '../decision.js';

export interface StoredRow {
  /** The row's columns, by property name. Relations hold their key only. */
  readonly row: ObjectLiteral;
  /** Reads inside the transaction of the save. It must not write. */
  readonly manager: EntityManager;
}

/** A property path, a function that works the value out, or null for a field that this table does not keep. */
export type FieldSource = string | ((stored: StoredRow) => unknown) | null;

export interface GovernedEntity {
  readonly target: EntityTarget<ObjectLiteral>;
  /** Its name in the model. */
  readonly entity: string;
  /** For fields that no column or property is named after. */
  readonly fields?: Readonly<Record<string, FieldSource>>;
  /** Many-to-one and owning one-to-one relations, whose rows are sent as facts. All names go in snake_case. */
  readonly relations?: readonly string[];
  /** Any other facts. */
  readonly context?: (stored: StoredRow) => object | Promise<object>;
}

export interface SubscriberOptions {
  readonly entities: readonly GovernedEntity[];
  /** The save has committed, but `after_commit` or its patches failed. By default, a process warning. */
  readonly onAfterCommitError?: (error: unknown, question: Question) => unknown;
}
