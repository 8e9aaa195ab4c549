import { isDeepStrictEqual } from 'node:util';
import type { JsonObject } from '#language';
import type { Question } from '../decision.js';
import { withBylaw } from '../scope.js';
import { inGroups, questionOf, type Change } from './change.js';
import type { Row, RowStore } from './ports.js';
import { recordIdOf } from './rows.js';
import { warn } from './warn.js';

/** Asks `after_commit` for each change, and saves the patches in order. It never throws: the data has committed. */
export async function runAfterCommit(changes: readonly Change[], store: RowStore): Promise<void> {
  const nameOf = ({ table, key }: Change): string => `${table.entity} ${key}`;
  const committed = new Map(
    changes.map((each) => [nameOf(each), each.kind === 'delete' ? undefined : each.current.row]),
  );
  for (const group of inGroups(changes)) {
    for (const { change, question, patches, error } of await Promise.all(group.map(ask))) {
      const row = committed.get(nameOf(change));
      try {
        if (!patches) throw error;
        if (row) committed.set(nameOf(change), await applyPatches(store, change, row, patches));
      } catch (failure) {
        await report(change, failure, question);
      }
    }
  }
}

interface Asked {
  readonly change: Change;
  readonly question: Question;
  readonly patches?: JsonObject;
  readonly error?: unknown;
}

async function ask(change: Change): Promise<Asked> {
  const { table, kind, current, actor } = change;
  const recordId = recordIdOf(table.mapping, current.row);
  let question: Question = {
    entity: table.entity,
    checkpoint: 'after_commit',
    action: kind,
    recordId,
    record: {},
    actor,
  };
  try {
    const { patches } = await table.judge.enforce(table, (shape) => {
      return (question = questionOf(change, 'after_commit', shape));
    });
    return { change, question, patches };
  } catch (error) {
    return { change, question, error };
  }
}

async function report({ table }: Change, error: unknown, question: Question): Promise<void> {
  const say = (cause: unknown): void =>
    warn(`${question.entity} ${question.recordId ?? ''} is saved, but after_commit failed: ${String(cause)}`);
  try {
    await (table.judge.options.onAfterCommitError ?? say)(error, question);
  } catch (hookError) {
    say(hookError);
  }
}

/**
 * Saves derived values, unless the row is no longer as `expected`: they would overwrite those of the later save.
 * Gives the row as it then is.
 */
async function applyPatches(
  store: RowStore,
  { table, key, object }: Change,
  expected: Row,
  patches: JsonObject,
): Promise<Row> {
  const { mapping } = table;
  const values: Row = new Map(
    Object.entries(patches).flatMap(([field, value]) => {
      const column = table.columnOf(field);
      return column && !isDeepStrictEqual(expected.get(column), value) ? [[column, value] as const] : [];
    }),
  );
  if (values.size === 0) return expected;
  const saved = await store.transaction(async () => {
    const stored = (await store.readRows(mapping, [key], { lock: true })).get(key);
    if (!stored || !isDeepStrictEqual([...stored.values()], [...expected.values()])) {
      throw new Error(`The row has changed again, so ${Object.keys(patches).join(', ')} was not patched.`);
    }
    await withBylaw({ ungoverned: true }, () => store.patch(mapping, key, stored, values));
    return (await store.readRows(mapping, [key])).get(key) ?? expected;
  });
  for (const [column, value] of saved)
    if (object && (values.has(column) || column.isStamp)) column.assign(object, value);
  return saved;
}
