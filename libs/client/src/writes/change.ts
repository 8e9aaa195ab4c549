import { isDeepStrictEqual } from 'node:util';
import type { Actor, Question } from '../decision.js';
import type { SaveTerms, Scope } from '../scope.js';
import type { EntityShape } from './entity-shape.js';
import type { Facts, GovernedTable, Snapshot } from './governed-table.js';
import type { Operation } from './operation.js';
import { isSoftDeleted, recordIdOf } from './rows.js';
import type { Key } from './sql/text.js';

/** A row that has been written, and is not judged yet. */
export interface PendingChange {
  readonly table: GovernedTable;
  readonly scope: Scope;
  readonly operation: Operation | undefined;
  readonly previous: Snapshot | undefined;
  key: Key;
  /** A statement has named the row itself. Otherwise a cascade or one of its lines may have changed it, or not. */
  isDirect: boolean;
  /** It is judged as a delete while it is still there. */
  readonly isAboutToBeDeleted?: boolean;
  /** Read before a statement that may delete the row. */
  factsBefore?: Facts | undefined;
}

/** What is put to Bylaw about one row. */
export interface Change {
  readonly table: GovernedTable;
  readonly key: Key;
  readonly kind: 'create' | 'update' | 'delete';
  readonly previous: Snapshot | undefined;
  readonly current: Snapshot;
  readonly facts: Facts;
  readonly terms: SaveTerms;
  readonly actor: Actor;
  /** The application's object for the row. */
  readonly object: object | undefined;
}

type Step = Pick<Change, 'kind' | 'previous' | 'current'>;

/** What a row has gone through. A soft delete that also changes the row is an update and a delete. */
export function stepsOf({ table, previous, isDirect }: PendingChange, current: Snapshot | undefined): Step[] {
  if (!previous) return current ? [{ kind: 'create', previous, current }] : [];
  const deletion = { kind: 'delete', previous, current: previous } as const;
  if (!current) return [deletion];
  const update = { kind: 'update', previous, current } as const;
  const { mapping } = table;
  const [wasDeleted, isDeleted] = [isSoftDeleted(mapping, previous.row), isSoftDeleted(mapping, current.row)];
  const changed = mapping.columns.filter(
    (column) => !isDeepStrictEqual(previous.row.get(column), current.row.get(column)),
  );
  if (isDeleted && !wasDeleted) {
    return changed.every((column) => column === mapping.deleteDate || column.isStamp) ? [deletion] : [update, deletion];
  }
  const valuesOf = ({ lines }: Snapshot): unknown =>
    [...lines.values()].map((rows) => rows.map((row) => [...row.values()]));
  const hasOtherLines = !isDeleted && !isDeepStrictEqual(valuesOf(previous), valuesOf(current));
  return isDirect || changed.length > 0 || hasOtherLines ? [update] : [];
}

export function questionOf(change: Change, checkpoint: 'before_commit' | 'after_commit', shape: EntityShape): Question {
  const { table, kind, terms, actor, previous, current, facts } = change;
  const isBefore = checkpoint === 'before_commit';
  // A generated key differs at each attempt, and an approval holds for one recordId only.
  const isProvisional = isBefore && kind === 'create' && table.mapping.hasGeneratedKey;
  return {
    entity: table.entity,
    checkpoint,
    action: kind === 'update' ? (terms.action ?? kind) : kind,
    recordId: isProvisional ? undefined : recordIdOf(table.mapping, current.row),
    form: terms.form,
    record: table.recordOf(current, shape),
    previous: previous && table.recordOf(previous, shape),
    context: { ...table.contextOf(facts, shape), ...terms.context },
    actor,
    override: terms.override,
    approvalId: isBefore ? terms.approvalId : undefined,
  };
}

const FEW = 8;
const AT_ONCE = 32;

/** A few questions are asked in order, and none after a refusal. Many are asked in groups, which Bylaw logs together. */
export function inGroups<Item>(items: readonly Item[]): Item[][] {
  const size = items.length <= FEW ? 1 : AT_ONCE;
  return Array.from({ length: Math.ceil(items.length / size) }, (_, at) => items.slice(at * size, (at + 1) * size));
}
