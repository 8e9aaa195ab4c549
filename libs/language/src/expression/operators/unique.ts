import { array, comparable, isPath, isUntyped, viewed, type Operand } from '../check/operand.js';
import type { Term } from '../checked.js';
import { identifiedBy } from '../values/id.js';
import { KeyIndex } from '../values/key-index.js';
import { isValues, type Value } from '../values/value.js';
import { aggregated, LEFT_OUT } from './aggregates.js';
import { condition, HASHING, unary, type Fold, type Primitive } from './operator.js';

/** The operand of `distinct`, hashed: a row of keys for each item, unless `where` leaves it out or is unknown. */
export function indexOfKeys(rows: readonly Value[]): KeyIndex {
  return new KeyIndex(rows.map((row) => (row === LEFT_OUT ? undefined : isValues(row) ? row : [undefined])));
}

export const distinct: Primitive = {
  name: 'distinct',
  steps: () => HASHING,
  closure: unary((rows) => {
    if (!isValues(rows)) return undefined;
    const index = indexOfKeys(rows);
    return index.duplicates().length > 0 ? false : index.isComparable || undefined;
  }),
  rego: `distinct(rows) := false if {
	is_array(rows)
	known := [hash_keys(row) | some row in rows; is_array(row); row != left_out; not unknown in row]
	count({keys | some keys in known}) < count(known)
} else := true if {
	is_array(rows)
	not unknown in rows
	are_comparable(sorts_of(rows))
} else := unknown`,
};

function keysOf(key: Operand): Term[] {
  if (key.items) return key.items.flatMap(keysOf);
  const of = identifiedBy(key.type);
  if (of && isPath(key)) return [viewed(key.term, of === 'record' ? 'id' : of)];
  return [isUntyped(key) ? comparable(key) : key.term];
}

export const unique: Fold = {
  check: (checker, range) =>
    condition(
      aggregated(checker, distinct, range, (key) => {
        if (key.items?.length === 0) checker.error(key.syntax, 'WRONG_ARGUMENTS', 'The key is an empty list.');
        return array(keysOf(key));
      }),
    ),
  says: (range, key) => (key ? `no two ${range} have the same ${key}` : `no two of ${range} are the same`),
};
