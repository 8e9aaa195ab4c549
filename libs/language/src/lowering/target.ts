import type { Expression } from '../expression/index.js';
import type { EntityDefinition } from '../format/entity.js';
import { isValueDefinition, type Members, type ValueDefinition } from '../format/field.js';
import { ownValue } from '../json.js';
import { all, call, exists, hasType, list, literal, path } from './trees.js';

/** Marks the step from a list into each of its items. */
const ITEMS = Symbol('items');
type Steps = readonly (string | typeof ITEMS)[];

/** What controls can be put on: a field, or a member such as `seller.vat_id` or `lines[].cost`. */
export class Target {
  readonly name: string;
  /** The field, then the names that lead to the member. */
  readonly segments: readonly string[];

  constructor(
    private readonly steps: Steps,
    readonly definition: ValueDefinition,
  ) {
    this.name = steps.map((step, index) => (step === ITEMS ? '[]' : index === 0 ? step : `.${step}`)).join('');
    this.segments = steps.filter((step) => step !== ITEMS);
  }

  get changed(): Expression {
    const [field = '', ...member] = this.segments;
    const isPlain = member.length === 0 || (!this.steps.includes(ITEMS) && this.definition.default === undefined);
    return isPlain
      ? call('changed', path(...this.segments))
      : call('changed_in', path(field), list(member.map(literal)));
  }

  /** That the value meets `test`: in a list, that it does in some item. */
  where(test: (value: Expression) => Expression, version: 'record' | 'previous' = 'record'): Expression {
    const from = (start: readonly string[], [step, ...rest]: Steps): Expression => {
      if (step === undefined) return test(path(...start));
      if (step !== ITEMS) return from([...start, step], rest);
      return all(hasType(path(...start), 'list'), exists('item', path(...start), from(['item'], rest)));
    };
    return from(version === 'record' ? [] : [version], this.steps);
  }
}

/** Every member that the entity declares, by name. A field of the same name comes first. */
export function membersOf({ fields, governance }: EntityDefinition): Map<string, Target> {
  const inside = (value: ValueDefinition | Members | undefined, steps: Steps): Target[] => {
    if (!value) return [];
    if (isValueDefinition(value)) return [...inside(value.of, [...steps, ITEMS]), ...inside(value.fields, steps)];
    return Object.entries(value).flatMap(([name, member]) => [
      new Target([...steps, name], member),
      ...inside(member, [...steps, name]),
    ]);
  };
  const members = Object.entries(fields).flatMap(([name, field]) => [
    ...inside(field, [name]),
    ...inside(ownValue(governance?.fields ?? {}, name)?.keys, [name]),
  ]);
  return new Map(members.filter(({ name }) => !Object.hasOwn(fields, name)).map((member) => [member.name, member]));
}
