import { canonicalJson, isJsonArray, isJsonObject, type Json } from '../../json.js';
import { keyOfPath } from '../../relationships/path.js';
import type { FactTerm, Term } from '../checked.js';
import type { Facts } from '../facts.js';
import { printPath, quote } from '../parse/spelling.js';
import { printRead } from '../print.js';
import type { ValueType } from '../value-type.js';
import { parseDay } from '../values/calendar.js';
import { memberContentOf } from '../values/member-content.js';
import { UTC } from '../values/time-zone.js';
import { ANY, contentOf, idOf, memberType } from '../values/typed.js';
import { Frame, type Reader, type Value } from '../values/value.js';
import { comparableValue, follow, instantValue, kindOf, nodeValue, settled, SOURCES, typedValue } from './views.js';

/** One normalised fact: a position in the built-in engine's frame, and a key in Rego's input. */
export interface Slot extends Reader {
  readonly name: string;
  /** What is read of each item, where the fact is a list. */
  readonly items: Layout;
}

export function nameOf(term: Term): string {
  if (term.kind !== 'fact') return term.kind === 'constant' ? quote(String(term.value)) : '';
  const { root, segments, view, nodeType, reach, keyed = 0 } = term;
  if (reach) return `reaches(${nameOf(reach.from)}, ${quote(reach.via)}, ${nameOf(reach.to)})`;
  const start = typeof root === 'number' ? printPath(segments) || '.' : printRead({ source: root, segments });
  const path = start + '[*]'.repeat(keyed);
  if (nodeType !== undefined) return `node(${quote(nodeType)}, ${path})`;
  return view === 'value' ? path : `${view}(${path})`;
}

function normaliser(
  { view, type, nodeType, timeZone = UTC }: FactTerm,
  items: Layout,
): (value: Json, facts: Facts) => Value {
  switch (view) {
    case 'instant':
      return instantValue;
    case 'day':
      return (value) => (typeof value === 'string' ? parseDay(value, timeZone) : value === null ? null : undefined);
    case 'kind':
      return kindOf;
    case 'comparable':
      return comparableValue;
    case 'presence':
      return (value) => (value === null ? null : true);
    case 'id':
    case 'person':
      return (value) => (value === null ? null : idOf(value, type, view === 'id' ? 'record' : view));
    case 'node':
      return (value) => nodeValue(value, type, nodeType);
    case 'items':
      return (list, facts) =>
        isJsonArray(list) ? list.map((item, position) => items.frameOf(facts, item, position)) : undefined;
    default:
      return (value) => typedValue(value, type);
  }
}

/** Reads one end of a `reaches`. */
export function endOf(term: Term): (facts: Facts, item?: Json) => string | undefined {
  const read = term.kind === 'fact' ? readerOf(term, new Layout()) : () => term.kind === 'constant' && term.value;
  return (facts, item) => {
    const value = read(facts, item);
    return typeof value === 'string' ? value : undefined;
  };
}

function reachReaderOf(reach: NonNullable<FactTerm['reach']>): Slot['read'] {
  const [start, goal] = [endOf(reach.from), endOf(reach.to)];
  return (facts, item) => {
    const [from, to] = [start(facts, item), goal(facts, item)];
    return from && to ? facts.paths?.get(keyOfPath({ from, via: reach.via, to })) : undefined;
  };
}

/** The commonest reads, in the fewest steps: a member that holds a JSON number or text. */
function quickReaderOf({ root, segments, view, type }: FactTerm, general: Slot['read']): Slot['read'] {
  const [name, deeper] = segments;
  if (name === undefined || deeper !== undefined) return general;
  if (typeof root === 'string' && root !== 'record' && root !== 'previous') return general;
  // What an object inherits is neither a number nor text, so there is no need to ask whose member it is.
  const memberOf = (facts: Facts, item: Json | undefined): Json | undefined => {
    if (root === 'record') return facts.record[name];
    return root === 'previous' ? facts.previous?.[name] : isJsonObject(item) ? item[name] : undefined;
  };
  if (view === 'kind') {
    return (facts, item) => {
      const value = memberOf(facts, item);
      return typeof value === 'string' || typeof value === 'number' ? kindOf(value) : general(facts, item);
    };
  }
  if (view === 'value' && type.kind === 'number') {
    const { integer } = type;
    return (facts, item) => {
      const value = memberOf(facts, item);
      const fits = typeof value === 'number' && (integer ? Number.isInteger(value) : Number.isFinite(value));
      return fits ? value : general(facts, item);
    };
  }
  if (view !== 'value' || type.kind !== 'text') return general;
  return (facts, item) => {
    const value = memberOf(facts, item);
    return typeof value === 'string' && value.isWellFormed() ? value : general(facts, item);
  };
}

/** For `get`: the objects that many levels deep, as maps, with `leaf` for each member of the last. */
function membersOf(
  value: Json,
  type: ValueType,
  levels: number,
  leaf: (member: Json, type: ValueType) => Value,
): Value {
  if (levels === 0) return leaf(value, type);
  if (!isJsonObject(value)) return undefined;
  const members = new Map<string, Value>();
  for (const [key, member] of Object.entries(value)) {
    if (member !== undefined && key.isWellFormed())
      members.set(key, membersOf(member, memberType(type, key), levels - 1, leaf));
  }
  return members;
}

function membersReaderOf(fact: FactTerm, levels: number): Slot['read'] {
  const { root, segments, view, type, holder = ANY } = fact;
  const normalise = normaliser(fact, new Layout());
  return (facts, item = null) => {
    const object = settled(follow(typeof root === 'number' ? item : SOURCES[root](facts), segments), fact);
    // Among members of several types, one that is declared a number may still be sent as text.
    const isOwnType = (own: ValueType): boolean =>
      type.kind === 'any' && own.kind === 'number' && ['value', 'comparable'].includes(view);
    const leaf = (member: Json, own: ValueType): Value =>
      isOwnType(own) ? typedValue(member, own) : normalise(member, facts);
    return object === undefined ? undefined : membersOf(object, holder, levels, leaf);
  };
}

function readerOf(fact: FactTerm, items: Layout): Slot['read'] {
  if (fact.reach) return reachReaderOf(fact.reach);
  if (fact.keyed) return membersReaderOf(fact, fact.keyed);
  return quickReaderOf(fact, pathReaderOf(fact, items));
}

function pathReaderOf(fact: FactTerm, items: Layout): Slot['read'] {
  const { root, segments, view, type } = fact;
  const source = typeof root === 'number' ? undefined : SOURCES[root];
  const normalise = normaliser(fact, items);
  return (facts, item = null) => {
    // Whatever a caller sends as `previous`, everything in a create is new.
    const isNew = view === 'identity' && root === 'previous' && facts.action === 'create';
    const start = isNew ? null : source ? source(facts) : item;
    if (start === undefined) return undefined;
    const found = follow(start, segments);
    if (view === 'kind') return kindOf(found);
    const value = settled(found, fact);
    if (view === 'identity') return fact.member ? memberContentOf(value, type, fact.member) : contentOf(value, type);
    return value === undefined ? undefined : normalise(value, facts);
  };
}

/** The distinct facts that some terms read, so that each is fetched and normalised once a decision. */
export class Layout {
  readonly slots: Slot[] = [];
  #bySignature: Map<string, Slot> | undefined;

  /** A layout of some of a program's rules takes its names from that of the `whole`. */
  constructor(private readonly whole?: Layout) {}

  slotOf(fact: FactTerm): Slot {
    const signature = canonicalJson({ ...fact, root: typeof fact.root === 'number' ? 'item' : fact.root });
    const known = (this.#bySignature ??= new Map<string, Slot>()).get(signature);
    if (known) return known;
    const twin = this.whole?.slotOf(fact);
    const items = new Layout(twin?.items);
    const slot = {
      index: this.slots.length,
      name: twin?.name ?? this.freeName(fact),
      items,
      read: readerOf(fact, items),
    };
    this.slots.push(slot);
    this.#bySignature.set(signature, slot);
    return slot;
  }

  frameOf(facts: Facts, item?: Json, position?: number): Frame {
    return new Frame(this.slots.length, facts, item, position);
  }

  /** Rules checked in different scopes can read one path in two ways. */
  private freeName(fact: FactTerm): string {
    const name = nameOf(fact);
    return this.slots.some((slot) => slot.name === name) ? `${name}#${this.slots.length}` : name;
  }
}

/** The layout of the facts, then that of the items of each enclosing `each`. */
export class Layouts {
  constructor(private readonly byDepth: readonly Layout[]) {}

  slotOf(fact: FactTerm): Slot {
    const layout = this.byDepth[depthOf(fact)];
    if (!layout) throw new Error('The rule reads an item outside its list.');
    return layout.slotOf(fact);
  }

  inside({ list, depth }: { list: FactTerm; depth: number }): Layouts {
    const byDepth = [...this.byDepth];
    byDepth[depth] = this.slotOf(list).items;
    return new Layouts(byDepth);
  }
}

export function depthOf({ root }: FactTerm): number {
  return typeof root === 'number' ? root : 0;
}
