import Big from 'big.js';
import { times } from '../definitions/measured.js';
import { BUILT_IN_UNITS } from '../definitions/units.js';
import type { Aggregate, BinaryOperator, Expression } from '../expression/index.js';
import { mapFreePaths } from '../expression/rewrite.js';
import { all, any, binary, call, exists, isNull, literal, not, numeral, path } from '../lowering/trees.js';

/** What SEA's own forms of expression mean in the shared language. */

/** `f in flows`, with the condition that `of`, `over last` and `where` add up to. */
export interface Range {
  readonly variable: string;
  readonly list: Expression;
  readonly where?: Expression;
}

export interface Group extends Range {
  readonly key: Expression;
}

/** The name that a `where` without a variable gives each item. */
export const ITEM_NAMES: ReadonlyMap<string, string> = new Map([
  ['flows', 'flow'],
  ['entities', 'entity'],
  ['resources', 'resource'],
  ['relations', 'relation'],
  ['instances', 'instance'],
  ['entity_instances', 'entity_instance'],
]);

/** Calls that stand for the name of a declaration until imports are resolved. No author can write these names. */
export const ENTITY_NAME = 'Entity';
export const ROLE_NAME = 'Role';

export function narrowed(range: Range, condition: Expression | undefined): Range {
  return condition ? { ...range, where: range.where ? all(range.where, condition) : condition } : range;
}

export function isOf(variable: string, entity: Expression): Expression {
  return binary(path(variable, 'of'), '==', call(ENTITY_NAME, entity));
}

const WINDOW_SECONDS = new Map(Object.entries({ second: 1, minute: 60, hour: 3600, day: 86_400, week: 604_800 }));

/** Undefined for what is no unit of time. */
export function isRecent(variable: string, amount: string, unit: string): Expression | undefined {
  const symbol = BUILT_IN_UNITS.get(unit);
  const seconds = symbol?.base === 's' ? symbol.factor : WINDOW_SECONDS.get(unit.toLowerCase().replace(/s$/, ''));
  if (seconds === undefined) return undefined;
  const within = (member: string): Expression =>
    binary(
      call('seconds_between', path(variable, member), path('now')),
      '<=',
      times(numeral(amount), new Big(seconds)),
    );
  const isUnstamped = isNull(path(variable, 'timestamp'));
  return any(all(not(isUnstamped), within('timestamp')), all(isUnstamped, within('created_at')));
}

export function quantified(
  quantifier: 'forall' | 'exists' | 'exists_unique',
  range: Range,
  body: Expression,
): Expression {
  const { variable, list, where } = range;
  const guarded = where && (quantifier === 'forall' ? any(not(where), body) : all(where, body));
  return { kind: 'quantifier', quantifier, variable, list, body: guarded ?? body };
}

/** `count(f in flows: f.quantity)` counts every flow: SEA demands the part after the colon, and ignores it. */
export function aggregated(aggregate: Aggregate, range: Range, body: Expression | undefined): Expression {
  const isFiller = aggregate === 'count' && body?.kind === 'path' && body.segments[0] === range.variable;
  return { kind: 'aggregate', aggregate, ...range, body: isFiller ? undefined : body };
}

/** The items that share their key with the group's current one. */
export function membersOf({ variable, list, where, key }: Group, peer: string): Range {
  const ofPeer = (tree: Expression): Expression =>
    mapFreePaths(tree, ([root = '', ...members]) => [root === variable ? peer : root, ...members]);
  return narrowed({ variable: peer, list, where: where && ofPeer(where) }, binary(ofPeer(key), '==', key));
}

/** In `count(flows where resource = "Money")`, a bare name is a member of each item. */
export function aboutItem(variable: string, where: Expression): Expression {
  return mapFreePaths(where, (segments) =>
    segments.length === 1 && segments[0] !== 'now' && segments[0] !== 'action' ? [variable, ...segments] : segments,
  );
}

export function argumentsOf(name: string, tree: Expression): readonly Expression[] {
  return tree.kind === 'call' && tree.name === name ? tree.args : [];
}

/** `"Bank" has_role ..` and `f.from has_role ..` name an entity; `x = role<Payer>` asks whether x holds the role. */
export function roleTest(left: Expression, operator: BinaryOperator, right: Expression): Expression | undefined {
  const [holder, role] = argumentsOf(ROLE_NAME, left).length > 0 ? [right, left] : [left, right];
  const [name] = argumentsOf(ROLE_NAME, role);
  if (name && ['==', '!=', 'has_role'].includes(operator)) {
    const held = holds(holder, name);
    return operator === '!=' ? not(held) : held;
  }
  return operator === 'has_role' ? holds(left, right) : undefined;
}

function holds(holder: Expression, role: Expression): Expression {
  const member = holder.kind === 'path' && holder.segments.length > 1 ? holder.segments.at(-1) : undefined;
  const isName = holder.kind === 'literal' || /^(?:name|entity|(?:from|to)(?:_entity)?)$/.test(member ?? '');
  if (!isName) return binary(holder, 'has_role', role);
  const variable = holder.kind === 'path' && holder.segments[0] === 'holder' ? 'holder_' : 'holder';
  const named = binary(path(variable, 'name'), '==', holder);
  return exists(variable, path('entities'), all(named, binary(path(variable), 'has_role', role)));
}

/** A flow's ends are names already, so `f.to.name` is `f.to`. */
export function withoutName(segments: readonly string[]): readonly string[] {
  const [, member = '', last] = segments;
  return segments.length === 3 && last === 'name' && ['from', 'to', 'resource'].includes(member)
    ? segments.slice(0, 2)
    : segments;
}

export const unitCall = (name: 'quantity' | 'convert', amount: Expression, unit: string): Expression =>
  call(name, amount, literal(unit));
