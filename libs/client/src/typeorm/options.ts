import type { EntityManager, EntityTarget, ObjectLiteral } from 'typeorm';
import type { EntityOptions, FieldSource as SourceOf, GovernanceOptions } from '../writes/options.js';

export interface StoredRow {
  /** The row's columns, by property name. Relations hold their key only. */
  readonly row: ObjectLiteral;
  /** Reads inside the transaction of the save. It must not write. */
  readonly manager: EntityManager;
}

export type FieldSource = SourceOf<StoredRow>;

export interface GovernedEntity extends EntityOptions<StoredRow> {
  readonly target: EntityTarget<ObjectLiteral>;
}

export interface SubscriberOptions extends GovernanceOptions {
  readonly entities: readonly GovernedEntity[];
}
