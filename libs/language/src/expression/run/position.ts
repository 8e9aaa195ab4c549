import type { Json } from '../../json.js';
import type { FactTerm } from '../checked.js';
import type { Facts, Read } from '../facts.js';
import { printPath } from '../parse/spelling.js';
import { placeOf } from '../places.js';
import { printRead } from '../print.js';
import type { Frames } from '../values/value.js';
import type { Step } from './compile.js';
import { mapItems } from './loops.js';
import { follow, NO_OBJECT, SOURCES } from './views.js';

/** One item of a list, as it was sent. */
export interface Item {
  /** Such as `lines[2]`. */
  readonly path: string;
  readonly list: Read;
  readonly value: Json | undefined;
}

/** Where an explanation stands: in the facts, and at an item of each enclosing list. */
export interface Position {
  readonly facts: Facts;
  readonly frames: Frames;
  /** By depth, from 1. */
  readonly items: readonly (Item | undefined)[];
}

export function pathAt({ root, segments }: FactTerm, { items }: Position): string {
  if (typeof root !== 'number') return printRead({ source: root, segments });
  return [items[root]?.path, printPath(segments)].filter(Boolean).join('.');
}

export function listsAt({ items }: Position): (Read | undefined)[] {
  return Array.from(items, (item) => item?.list);
}

export function sentAt({ root, segments }: FactTerm, { facts, items }: Position): Json | undefined {
  const found = follow(typeof root === 'number' ? items[root]?.value : SOURCES[root](facts), segments);
  return found === NO_OBJECT ? undefined : found;
}

/** A position that outlasts its visit. A loop puts each item into the same frames. */
export function kept(position: Position): Position {
  const { frames } = position;
  return { ...position, frames: Object.assign([...frames], { results: (frames.results ??= new Map()) }) };
}

/** Calls `visit` at each item that a step of the kind `each` ranges over. Undefined where there is no such list. */
export function atEachItem<Result>(
  { term, parts: [list, body] }: Step,
  position: Position,
  visit: (body: Step, position: Position, item: Item) => Result,
): Result[] | undefined {
  if (term.kind !== 'each' || !list || !body) return undefined;
  const [path, place] = [pathAt(term.list, position), placeOf(term.list, listsAt(position))];
  return mapItems(term, list.evaluate(position.frames), position.frames, (frames) => {
    const frame = frames[term.depth];
    const item = { path: `${path}[${frame?.position ?? ''}]`, list: place, value: frame?.item };
    const items = Object.assign([...position.items], { [term.depth]: item });
    return visit(body, { facts: position.facts, frames, items }, item);
  });
}
