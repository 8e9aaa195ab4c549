import { placesReadBy } from '../expression/places.js';
import type { ValueType } from '../expression/value-type.js';
import { ANY, itemType } from '../expression/values/typed.js';
import { isName } from '../format/vocabulary.js';
import { expressionsOf } from '../program/expressions.js';
import { stepsOf, type EntityProgram } from '../program/program.js';
import { foldName, isNearMiss } from '../spelling.js';

/** Callers choose the keys, so only so many are remembered. */
const MOST_REMEMBERED = 1000;

/** Mongoose's `__v` and GraphQL's `__typename` spell no field. `_id` does, and so does TypeORM's lazy `__lines__`. */
const isLibraryKey = (key: string): boolean => key.startsWith('__') && !key.endsWith('__');

/** A declared type, prepared for reading values of it. */
export class Shape {
  readonly members = new Map<string, Shape>();
  readonly item: Shape | undefined;
  /** Undeclared names that a rule reads. Such a key means itself, whatever it looks like. */
  readonly readByRules = new Map<string, Shape>();
  /** Whether no value needs looking into. */
  isVerbatim: boolean;
  readonly hasDefaults: boolean;
  /** Null where two members fold alike, so that only their exact names count. */
  readonly #byFold = new Map<string, string | null>();
  readonly #near = new Map<string, readonly string[]>();

  constructor(readonly type: ValueType) {
    if (type.kind === 'object') {
      for (const [name, member] of Object.entries(type.members)) this.members.set(name, new Shape(member));
    }
    for (const name of this.members.keys()) {
      const folded = foldName(name);
      this.#byFold.set(folded, this.#byFold.has(folded) || folded === '' ? null : name);
    }
    this.item = type.kind === 'list' ? new Shape(itemType(type)) : undefined;
    const mayBeBlank = type.kind === 'any' && (type.isFile === true || type.identifies !== undefined);
    this.isVerbatim = this.item?.isVerbatim ?? (!mayBeBlank && type.kind !== 'object');
    const inner = this.item ? [this.item] : [...this.members.values()];
    this.hasDefaults = (type.kind === 'object' && type.defaults !== undefined) || inner.some((one) => one.hasDefaults);
  }

  noteRead([name, ...rest]: readonly string[]): void {
    if (name === undefined) return;
    this.isVerbatim = false;
    if (this.item) {
      this.item.noteRead([name, ...rest]);
      return;
    }
    const member = this.members.get(name) ?? this.readByRules.get(name) ?? new Shape(ANY);
    if (!this.members.has(name)) this.readByRules.set(name, member);
    member.noteRead(rest);
  }

  memberSpeltBy(key: string): string | undefined {
    const name = this.#byFold.get(foldName(key));
    return name && !isLibraryKey(key) ? name : undefined;
  }

  membersNear(key: string): readonly string[] {
    const near =
      this.#near.get(key) ??
      [...this.members.keys()].filter((name) => isNearMiss(key, name) || this.isFlattened(key, name));
    if (this.#near.size < MOST_REMEMBERED && isName(key)) this.#near.set(key, near);
    return near;
  }

  /** A form sends a nested value under a key such as `seller.country` or `lines[0][price]`. */
  private isFlattened(key: string, name: string): boolean {
    const end = key.search(/[.[]/);
    if (end <= 0 || foldName(key.slice(0, end)) !== foldName(name)) return false;
    return ['object', 'list', 'any'].includes(this.members.get(name)?.type.kind ?? '');
  }
}

export type Shapes = Readonly<Record<'record' | 'context', Shape>>;

const known = new WeakMap<EntityProgram, Shapes>();

export function shapesOf(entity: EntityProgram): Shapes {
  let shapes = known.get(entity);
  if (shapes) return shapes;
  shapes = { record: new Shape(entity.types.record), context: new Shape(entity.types.context) };
  const grants = [
    entity.overrides.path,
    ...entity.rules.flatMap((rule) => [rule.overridePath, ...stepsOf(rule.approval).map(({ path }) => path)]),
  ];
  const expressions = [
    ...entity.rules.flatMap((rule) => [...expressionsOf(rule), ...rule.message, ...rule.next]),
    ...grants.map((grant) => grant?.to),
  ].filter((part) => typeof part === 'object' && 'term' in part);
  for (const { source, segments } of expressions.flatMap(placesReadBy)) {
    if (source === 'record' || source === 'previous') shapes.record.noteRead(segments);
    if (source === 'context') shapes.context.noteRead(segments);
  }
  known.set(entity, shapes);
  return shapes;
}
