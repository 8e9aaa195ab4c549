import type { EachTerm } from '../checked.js';
import { KeyIndex } from '../values/key-index.js';
import { Frame, isValues, type Evaluate, type Frames, type Value } from '../values/value.js';

/** One request must not stall the process. The WASM engine meets its memory limit at about the same size. */
const MAX_COMBINATIONS = 10_000_000;

/** Calls `visit` with each item in its place among the frames, until it returns true. */
export function visitItems(
  depth: number,
  items: readonly Value[],
  frames: Frames,
  visit: (index: number) => boolean,
): void {
  const { combinations = 1 } = frames;
  if (combinations * items.length > MAX_COMBINATIONS) {
    throw new RangeError(`nested lists make more than ${MAX_COMBINATIONS} combinations of items`);
  }
  const shadowed = frames[depth];
  frames.combinations = combinations * items.length;
  for (let index = 0; index < items.length; index++) {
    const item = items[index];
    frames[depth] = item instanceof Frame ? item : undefined;
    if (visit(index)) break;
  }
  frames[depth] = shadowed;
  frames.combinations = combinations;
}

/** What `visit` gives for each item. Unknown where `items` is no list. */
export function mapItems<Result>(
  { depth }: EachTerm,
  items: Value,
  frames: Frames,
  visit: (frames: Frames, index: number) => Result,
): Result[] | undefined {
  if (!isValues(items)) return undefined;
  const results: Result[] = [];
  visitItems(depth, items, frames, (index) => results.push(visit(frames, index)) < 0);
  return results;
}

/** `forall` or `exists`, which ends at the first item that settles it. */
export function quantified({ depth }: EachTerm, list: Evaluate, body: Evaluate, decisive: boolean): Evaluate {
  return (frames) => {
    const items = list(frames);
    if (!isValues(items)) return undefined;
    let result: Value = !decisive;
    visitItems(depth, items, frames, () => {
      const value = body(frames);
      if (value !== !decisive) result = value === decisive ? decisive : undefined;
      return value === decisive;
    });
    return result;
  };
}

/** Works `compute` out once for a decision. Equal computations share a `key`. */
export function once<Result>(key: unknown, compute: (frames: Frames) => Result): (frames: Frames) => Result {
  return (frames) => {
    const results = (frames.results ??= new Map());
    if (!results.has(key)) {
      // It is not done again for each item of the enclosing lists.
      const { combinations } = frames;
      frames.combinations = 1;
      results.set(key, compute(frames));
      frames.combinations = combinations;
    }
    return results.get(key) as Result;
  };
}

/** The items of a list whose keys may equal the probes. That is all of them where some comparison is unknown. */
export function candidates(loop: EachTerm, list: Evaluate, keys: Evaluate[], probes: Evaluate[]): Evaluate {
  const rowOf = (columns: Evaluate[], frames: Frames): Value[] => columns.map((column) => column(frames));
  const indexOf = once(
    keys,
    (frames) => new KeyIndex(mapItems(loop, list(frames), frames, () => rowOf(keys, frames)) ?? []),
  );
  return (frames) => {
    const items = list(frames);
    if (!isValues(items)) return items;
    return (
      indexOf(frames)
        .positionsOf(rowOf(probes, frames))
        ?.map((position) => items[position]) ?? items
    );
  };
}
