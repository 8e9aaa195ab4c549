import {
  type Expression,
  type ExpressionProblem,
  parseExpression,
  type Environment,
  type ValueType,
} from '../expression/index.js';
import { mapChildren, withSpan } from '../expression/rewrite.js';
import { isTooDeep, operandsOf, TOO_DEEP } from '../expression/tree.js';
import { ANY, itemType, memberType } from '../expression/values/typed.js';
import { ownValue } from '../json.js';
import { literal, path } from '../lowering/trees.js';
import type { Concepts } from '../model/concept.js';
import { definitionOf, type Typed } from '../model/definition.js';
import { suggestConcept } from '../model/naming.js';
import { converted, inUnit, inUnitAt, keepingUnit, type Measured } from './measured.js';
import { measureBinary, measureCall, measureMembership, type Refuse, sharedUnit } from './unit-arithmetic.js';
import { Units } from './units.js';

type Of<Kind extends Expression['kind']> = Extract<Expression, { kind: Kind }>;

/** What a quantifier's variable stands for. `list` is set for an item of one of the model's own lists. */
interface Item {
  readonly type: ValueType;
  readonly list?: string;
}

type Items = ReadonlyMap<string, Item>;

const DEFINED = /^(?:quantity|convert|pattern|metric)$/;
const INVALID: Measured = { tree: { kind: 'literal', value: null } };
const MAX_METRIC_USES = 200;

/** The variables that `Flow.quantity` and `Instance.weight` imply. */
const IMPLIED: Items = new Map([
  ['Flow', { type: ANY, list: 'flows' }],
  ['Instance', { type: ANY, list: 'instances' }],
]);

export interface Surroundings {
  readonly concepts: Concepts;
  readonly scope: Environment;
  /** Whether the model's own lists are in reach, as they are for a Policy and a Metric. */
  readonly seesModel: boolean;
}

/** Writes out units, Patterns and Metrics, so that what remains is plain arithmetic and text, which engines know. */
export function expandDefinitions(
  tree: Expression,
  surroundings: Surroundings,
): { tree: Expression; unit?: string; problems: ExpressionProblem[] } {
  const expansion = new Expansion(surroundings);
  const { tree: expanded, unit } = expansion.measure(tree, surroundings.seesModel ? IMPLIED : new Map());
  if (isTooDeep(expanded)) return { tree, problems: [TOO_DEEP] };
  return { tree: expanded, unit: unit?.symbol, problems: expansion.problems };
}

class Expansion {
  readonly problems: ExpressionProblem[] = [];
  private readonly units: Units;
  private readonly openMetrics: string[] = [];
  private metricUses = 0;

  constructor(private readonly surroundings: Surroundings) {
    this.units = new Units(surroundings.concepts);
  }

  private readonly refuse: Refuse = ({ span }, code, message, suggestion) => {
    if (this.problems.some((known) => known.message === message && known.span?.start === span?.start)) return;
    this.problems.push({ severity: 'error', code, message, span, ...(suggestion && { suggestion }) });
  };

  measure(tree: Expression, items: Items): Measured {
    const measure = (part: Expression): Measured => this.measure(part, items);
    if (tree.kind === 'path') return this.path(tree, items);
    if (tree.kind === 'quantifier' || tree.kind === 'aggregate') return this.fold(tree, items);
    if (tree.kind === 'call' && DEFINED.test(tree.name)) return this.defined(tree, items);
    if (tree.kind === 'call' && /^(?:sum|min|max|avg)$/.test(tree.name) && tree.args[0]?.kind === 'path') {
      return this.typed(tree, itemType(this.typeAt(tree.args[0].segments, items)));
    }
    if (tree.kind === 'call' && tree.name === 'enum') return this.enumeration(tree);
    if (tree.kind === 'call' && tree.name === 'table') this.expectNamed('Table', tree);
    if (tree.kind === 'call' && tree.name === 'get')
      return this.typed({ ...tree, args: tree.args.map((arg) => measure(arg).tree) }, this.typeOfMember(tree, items));
    if (tree.kind === 'call') return measureCall(tree, tree.args.map(measure), this.refuse);
    if (tree.kind === 'unary' && tree.operator === 'negate') {
      return keepingUnit(measure(tree.operand), (operand) => ({ ...tree, operand }));
    }
    if (tree.kind === 'binary' && tree.operator === 'in' && tree.right.kind === 'list') {
      return measureMembership(tree, [tree.left, ...operandsOf(tree.right)].map(measure), this.refuse);
    }
    if (tree.kind === 'binary' && tree.operator !== 'and' && tree.operator !== 'or') {
      return measureBinary(tree, measure(tree.left), measure(tree.right), this.refuse);
    }
    const plain = (part: Expression): Expression => {
      const measured = measure(part);
      if (tree.kind === 'list' && measured.unit) {
        this.refuse(part, 'UNIT_MISMATCH', 'A written list can hold quantities only after "in".');
      }
      return measured.tree;
    };
    return { tree: mapChildren(tree, plain) };
  }

  private typeAt(segments: readonly string[], items: Items): ValueType {
    const [root = '', ...members] = segments[0] === 'previous' ? segments.slice(1) : segments;
    const { fields, facts, values } = this.surroundings.scope;
    const type =
      items.get(root)?.type ?? values?.get(root)?.type ?? ownValue(fields, root) ?? ownValue(facts, root) ?? ANY;
    return members.reduce(memberType, type);
  }

  private typeOfMember(tree: Expression | undefined, items: Items): ValueType {
    if (tree?.kind === 'path') return this.typeAt(tree.segments, items);
    if (tree?.kind !== 'call' || tree.name !== 'get') return ANY;
    const [object, key] = [this.typeOfMember(tree.args[0], items), tree.args[1]];
    if (key?.kind === 'literal') return memberType(object, String(key.value));
    const members = object.kind === 'object' ? Object.values(object.members) : [];
    if (new Set(members.map((type) => type.kind === 'number' && type.unit).filter(Boolean)).size > 1) {
      this.refuse(tree, 'UNIT_MISMATCH', 'get cannot choose among members that have different units.');
    }
    return members.find((type) => type.kind === 'number' && type.unit) ?? members[0] ?? ANY;
  }

  /** It stays a call, so that no text of the rule spells the values out. */
  private enumeration(call: Of<'call'>): Measured {
    this.expectNamed('Enum', call);
    return { tree: call };
  }

  private expectNamed(type: 'Enum' | 'Table', call: Of<'call'>): void {
    const [name] = call.args;
    if (name?.kind === 'literal' && typeof name.value === 'string') this.concept(type, name.value, call);
  }

  private typed(tree: Expression, type: ValueType): Measured {
    return type.kind === 'number' && type.unit !== undefined ? inUnit(tree, this.units.get(type.unit)) : { tree };
  }

  private path(tree: Of<'path'>, items: Items): Measured {
    const [root = '', member, deeper] = tree.segments;
    const list = member === undefined || deeper !== undefined ? undefined : items.get(root)?.list;
    if (list === 'flows' && member === 'quantity') return inUnitAt(tree, path(root, 'unit'), this.units);
    if (list?.endsWith('instances')) return inUnitAt(tree, path(root, 'unit_of', member ?? ''), this.units);
    return this.typed(tree, this.typeAt(tree.segments, items));
  }

  private fold(tree: Of<'quantifier' | 'aggregate'>, outer: Items): Measured {
    const segments = tree.list.kind === 'path' ? tree.list.segments : [];
    const [name = ''] = segments;
    const isOfModel = this.surroundings.seesModel && segments.length === 1 && !outer.has(name);
    const item = { type: itemType(this.typeAt(segments, outer)), list: isOfModel ? name : undefined };
    const items = new Map(outer).set(tree.variable, item);
    const list = this.measure(tree.list, outer).tree;
    if (tree.kind === 'quantifier') return { tree: { ...tree, list, body: this.measure(tree.body, items).tree } };
    const range = { ...tree, list, where: tree.where && this.measure(tree.where, items).tree };
    if (tree.aggregate === 'unique') {
      const keyOf = (key: Expression): Expression =>
        key.kind === 'list' ? mapChildren(key, keyOf) : this.measure(key, items).tree;
      return { tree: { ...range, body: tree.body && keyOf(tree.body) } };
    }
    if (!tree.body) return this.typed(range, tree.aggregate === 'count' ? ANY : item.type);
    const body = this.measure(tree.body, items);
    const over = (each: Expression): Expression => ({ ...range, body: each });
    return tree.aggregate === 'count' ? { tree: over(body.tree) } : keepingUnit(body, over);
  }

  private defined(call: Of<'call'>, items: Items): Measured {
    const takesAmount = call.name === 'quantity' || call.name === 'convert';
    const [first] = call.args;
    const last = call.args.at(-1);
    const name = last?.kind === 'literal' && typeof last.value === 'string' ? last.value : undefined;
    if (name === undefined || !first || call.args.length !== (takesAmount ? 2 : 1)) {
      const form = `${call.name}(${takesAmount ? "number, 'unit'" : "'name'"})`;
      this.refuse(call, 'WRONG_ARGUMENTS', `These are not the arguments of ${call.name}.`, `Write ${form}.`);
      return INVALID;
    }
    if (takesAmount) return this.convert(this.measure(first, items), name, call);
    const concept = this.concept(call.name === 'pattern' ? 'Pattern' : 'Metric', name, call);
    if (concept?.type === 'Pattern') return { tree: { ...literal(concept.body.matches), span: call.span } };
    return concept?.type === 'Metric' ? this.metric(name, concept.body, call) : INVALID;
  }

  private convert(amount: Measured, symbol: string, at: Expression): Measured {
    const unit = this.units.get(symbol);
    sharedUnit([amount, { unit }], at, this.refuse);
    return converted(amount, unit);
  }

  private concept(type: 'Pattern' | 'Metric' | 'Enum' | 'Table', name: string, at: Expression): Typed | undefined {
    const { concepts } = this.surroundings;
    const concept = concepts.get(name);
    if (concept?.type === type) return definitionOf(concept);
    this.refuse(at, 'DANGLING_REFERENCE', `There is no ${type} "${name}".`, suggestConcept(name, [type], concepts));
    return undefined;
  }

  private metric(name: string, { expression, unit }: { expression: string; unit?: string }, at: Expression): Measured {
    const parsed = parseExpression(expression);
    const fault = this.metricFault(name);
    if (fault !== undefined || !parsed.ok) {
      this.refuse(at, 'BAD_METRIC', fault ?? `The Metric "${name}" is not a valid expression.`);
      return INVALID;
    }
    this.openMetrics.push(name);
    const value = this.measure(withSpan(parsed.expression, at.span), IMPLIED);
    this.openMetrics.pop();
    // A unit that only the facts will tell stays open; "orders" on a count is a label.
    const isOpen = value.inBase && !value.unit;
    return unit === undefined || isOpen || !this.units.definitionOf(unit) ? value : this.convert(value, unit, at);
  }

  private metricFault(name: string): string | undefined {
    if (!this.surroundings.seesModel) return 'Only a Policy or another Metric can use a Metric.';
    if (this.openMetrics.includes(name)) return `The Metric "${name}" is defined in terms of itself.`;
    const isTooMuch = ++this.metricUses > MAX_METRIC_USES || this.openMetrics.length >= 16;
    return isTooMuch ? `Metrics are nested more than 16 deep, or used more than ${MAX_METRIC_USES} times.` : undefined;
  }
}
