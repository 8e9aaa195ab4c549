import { normalKey } from '../format/vocabulary.js';
import { isJsonArray, isJsonObject, type Json, type JsonObject } from '../json.js';
import type { DocumentPath } from '../model/concept.js';

/** A fault in a document's shape, with the likely cure where there is one. */
export interface Repair {
  readonly path: DocumentPath;
  readonly within?: number | 'key';
  readonly renameTo?: string;
  readonly replaceWith?: string;
}

function writtenKey(map: JsonObject, step: string | number): string | undefined {
  const key = String(step);
  return Object.hasOwn(map, key) ? key : Object.keys(map).find((written) => normalKey(written) === normalKey(key));
}

/** The value at a path, whose keys may have been written in another spelling. */
export function memberAt(root: Json, path: DocumentPath): Json | undefined {
  let value: Json | undefined = root;
  for (const step of path) {
    if (isJsonArray(value)) value = value[Number(step)];
    else if (isJsonObject(value)) {
      const key = writtenKey(value, step);
      value = key === undefined ? undefined : value[key];
    } else return undefined;
  }
  return value;
}

/** Changes `root` in place. `undefined` removes a key. */
export function setMember(root: JsonObject, path: DocumentPath, value: Json | undefined): void {
  const parent = memberAt(root, path.slice(0, -1));
  const step = path.at(-1);
  if (step === undefined || typeof parent !== 'object' || parent === null) return;
  const key = isJsonObject(parent) ? (writtenKey(parent, step) ?? step) : step;
  if (value === undefined) Reflect.deleteProperty(parent, key);
  else Object.defineProperty(parent, key, { value, enumerable: true, writable: true, configurable: true });
}

/** A copy of a faulty body with each fault cured or cut out, so that the rest of it can still be checked. */
export function repaired(body: JsonObject, repairs: readonly Repair[]): JsonObject {
  const copy = structuredClone(body);
  for (const { path, within, renameTo, replaceWith } of repairs) {
    const [first, second, third] = path;
    if (renameTo !== undefined) {
      setMember(copy, [...path.slice(0, -1), renameTo], memberAt(copy, path));
      setMember(copy, path, undefined);
    } else if (replaceWith !== undefined) setMember(copy, path, replaceWith);
    else if (first === 'governance' && second === 'rules' && third !== undefined) {
      const id = memberAt(copy, [first, second, third, 'id']);
      const kept = typeof id === 'string' && path[3] !== 'id' ? id : `rule ${String(third)}`;
      setMember(copy, path.slice(0, 3), { id: kept, scope: 'action', trigger: 'before_commit', outcome: 'audit' });
    } else if (within === 'key') setMember(copy, path, undefined);
    else if (first === 'fields' && second !== undefined) setMember(copy, path.slice(0, 2), 'json');
    else setMember(copy, path.slice(0, first === 'governance' ? 2 : 1), undefined);
  }
  return copy;
}
