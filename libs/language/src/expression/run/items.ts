import type { Json } from '../../json.js';
import { factsOf, type CheckedExpression } from '../checked.js';
import type { Facts, Read } from '../facts.js';
import { indexOfKeys } from '../operators/unique.js';
import { placeOf } from '../places.js';
import { isValues, type Value } from '../values/value.js';
import { prepare, type Step } from './compile.js';
import { computedSides, type Computed } from './computed.js';
import { atEachItem, kept, listsAt, pathAt, sentAt, type Item, type Position } from './position.js';

/** An item of a list that made a condition come out as it did. */
export interface ItemAtFault extends Item {
  /** What the condition reads of it, and of the items that it lies in. */
  readonly because: readonly { readonly path: string; readonly read: Read; readonly value: Json }[];
  /** What the sides of the condition's comparisons came to for it. */
  readonly computed: readonly Computed[];
  /** The items that it lies in, and itself. */
  readonly within: readonly Item[];
}

interface Culprit {
  readonly item: Item;
  readonly body: Step;
  readonly position: Position;
}

/** Given what each item came to and what the whole did, which items to name. */
type Selector = (values: readonly Value[], result: Value) => (value: Value, index: number) => boolean;

const isUnknown = (value: Value): boolean => typeof value !== 'boolean';
const NONE = (): boolean => false;

/** Where every item passes, or none is what was looked for, no single item is at fault. */
const SELECTORS: Readonly<Record<string, Selector | undefined>> = {
  for_all: (_, result) => (result === true ? NONE : (value) => value !== true),
  for_some: (_, result) => (result === false ? NONE : (value) => value !== false),
  for_one: (values, result) => {
    if (result === undefined) return isUnknown;
    return values.filter((value) => value === true).length > 1 ? (value) => value === true : NONE;
  },
  distinct: (rows, result) => {
    if (result === undefined) return (row) => !isValues(row) || row.includes(undefined);
    const repeats = new Set(
      indexOfKeys(rows)
        .duplicates()
        .flatMap((positions) => positions.slice(1)),
    );
    return (_, index) => repeats.has(index);
  },
};

function culprits(step: Step, position: Position, result: Value): Culprit[] {
  const { term, parts } = step;
  if (term.kind !== 'apply' || !hasLoop(step)) return [];
  const [first] = parts;
  const loop = first && chosen(first, position);
  if (loop?.term.kind === 'each') return culpritsAmong(loop, term.primitive, position, result);
  if (first && term.primitive === 'negation') return culprits(first, position, isUnknown(result) ? undefined : !result);
  if (first && term.primitive === 'choose') {
    const taken = chosen(step, position);
    return culprits(taken === step ? first : taken, position, result);
  }
  const isConnective = ['both', 'either', 'all_of', 'any_of'].includes(term.primitive);
  return (first?.term.kind === 'array' ? first.parts : parts).filter(hasLoop).flatMap((part) => {
    const value = part.evaluate(position.frames);
    return !isConnective || value === result || isUnknown(value) ? culprits(part, position, value) : [];
  });
}

/** The branch that a choice takes. Any other step, and a choice that is unknown, is itself. */
function chosen(step: Step, position: Position): Step {
  const holds =
    step.term.kind === 'apply' && step.term.primitive === 'choose'
      ? step.parts[0]?.evaluate(position.frames)
      : undefined;
  const taken = isUnknown(holds) ? undefined : step.parts[holds ? 1 : 2];
  return taken ? chosen(taken, position) : step;
}

function culpritsAmong(each: Step, primitive: string, position: Position, result: Value): Culprit[] {
  // Within an item, only its own lists have items to name.
  if (position.items.length > 0 && each.term.kind === 'each' && typeof each.term.list.root !== 'number') return [];
  const values = each.evaluate(position.frames);
  if (!isValues(values) || each.term.kind !== 'each' || each.term.list.root === 'actor') return [];
  const isAtFault = SELECTORS[primitive]?.(values, result) ?? aggregateSelector(each, primitive);
  const { depth } = each.term;
  let index = -1;
  const found = atEachItem(each, position, (body, at, item): Culprit[] => {
    const value = values[++index];
    if (!isAtFault(value, index)) return [];
    const inner = hasLoopOver(body, depth) ? culprits(body, at, value) : [];
    const nested = inner.filter((culprit) => culprit.item.path.startsWith(item.path));
    return nested.length > 0 ? nested : [{ item, body, position: kept(at) }];
  });
  return found?.flat() ?? [];
}

/** A count names the items that met its condition. Any aggregate names those that it could not use. */
function aggregateSelector({ parts: [, body] }: Step, primitive: string): (value: Value) => boolean {
  const hasCondition = primitive === 'count_of' && body?.term.kind === 'apply';
  return (value) => value === undefined || (primitive === 'count_of' ? hasCondition && value === true : value === null);
}

function hasLoop({ term, parts }: Step): boolean {
  return term.kind === 'each' || parts.some(hasLoop);
}

function hasLoopOver({ term, parts }: Step, depth: number): boolean {
  return (term.kind === 'each' && term.list.root === depth) || parts.some((part) => hasLoopOver(part, depth));
}

function described({ item, body, position }: Culprit): ItemAtFault {
  const quotes = factsOf(body.term)
    .filter(({ root }) => typeof root === 'number' && position.items[root])
    .map((fact) => ({
      path: pathAt(fact, position),
      read: placeOf(fact, listsAt(position)),
      value: sentAt(fact, position) ?? null,
    }));
  // `seller` adds nothing beside `seller.country`.
  const leaves = quotes.filter(({ path }) => !quotes.some((other) => other.path.startsWith(`${path}.`)));
  const because = [...new Map(leaves.map((quote) => [quote.path, quote])).values()];
  return {
    ...item,
    because,
    computed: computedSides(body, position),
    within: position.items.filter((one) => one !== undefined),
  };
}

/** The first `most` items that made the condition true or unknown, and how many there are. */
export function itemsAtFault(
  checked: CheckedExpression,
  facts: Facts,
  most: number,
): { items: ItemAtFault[]; count: number } {
  const { step, frames } = prepare(checked, facts);
  if (!hasLoop(step)) return { items: [], count: 0 };
  const distinct = new Map<string, Culprit[]>();
  for (const culprit of culprits(step, { facts, frames, items: [] }, step.evaluate(frames))) {
    distinct.set(culprit.item.path, [...(distinct.get(culprit.item.path) ?? []), culprit]);
  }
  const items = [...distinct.values()].slice(0, most).map((same) =>
    same.map(described).reduce((all, { because }) => {
      const more = because.filter(({ path }) => all.because.every((quote) => quote.path !== path));
      return { ...all, because: [...all.because, ...more] };
    }),
  );
  return { items, count: distinct.size };
}
