import { NO_ROW } from '../expression/facts.js';
import type { ObjectType } from '../expression/value-type.js';
import { isBlankValue } from '../expression/values/blank.js';
import { isJsonArray, isJsonObject, ownValue, type Json, type JsonObject } from '../json.js';
import type { Shape } from './shape.js';

/** Rules judge the record that will be saved, which has the default of each field and member that it leaves out. */
export function withDefaults(object: JsonObject, shape: Shape): JsonObject {
  if (!shape.hasDefaults || shape.type.kind !== 'object') return object;
  const given = Object.entries(object).flatMap(([name, value]): [string, Json][] =>
    value === undefined ? [] : [[name, valueWithDefaults(value, shape.members.get(name))]],
  );
  return { ...shape.type.defaults, ...Object.fromEntries(given) };
}

function valueWithDefaults(value: Json, shape: Shape | undefined): Json {
  if (!shape?.hasDefaults) return value;
  if (isJsonArray(value)) return value.map((item) => valueWithDefaults(item, shape.item));
  return isJsonObject(value) ? withDefaults(value, shape) : value;
}

/** A row that is null although its `fk` is set was not found. Paths into it must be unknown, not null. */
export function withFailedLookups(
  rows: JsonObject,
  { rows: keys, members }: ObjectType,
  owner: JsonObject,
): JsonObject {
  let marked = rows;
  for (const name in keys) {
    const [row, type] = [ownValue(rows, name), ownValue(members, name)];
    let read = row;
    if (row === null && !isBlankValue(ownValue(owner, keys[name] ?? ''))) read = NO_ROW;
    else if (isJsonObject(row) && type?.kind === 'object') read = withFailedLookups(row, type, row);
    if (read !== row) marked = { ...marked, [name]: read };
  }
  return marked;
}
