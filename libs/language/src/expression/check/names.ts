import { didYouMean } from '../../diagnostic.js';
import { ownValue } from '../../json.js';
import { nearMissAmong } from '../../spelling.js';
import type { FactTerm } from '../checked.js';
import { printPath } from '../parse/spelling.js';
import type { Expression } from '../syntax.js';
import type { ObjectType, Scope, ValueType } from '../value-type.js';
import { ANY, DATETIME, KIND_NAMES, memberType, TEXT } from '../values/typed.js';
import type { Checker } from './checker.js';
import { INVALID, type Operand, type Typed } from './operand.js';

type Path = Extract<Expression, { kind: 'path' }>;

export type Variables = ReadonlyMap<string, Operand>;

export const RESERVED_NAMES: readonly string[] = ['previous', 'actor', 'action', 'now'];

const ACTOR: ValueType = {
  kind: 'object',
  members: { id: { kind: 'text', identifies: 'record' }, roles: { kind: 'list', of: TEXT } },
  open: true,
};

function fact(root: FactTerm['root'], segments: readonly string[], type: ValueType): Typed {
  const declared = root === 'record' || root === 'previous';
  return { term: { kind: 'fact', root, segments, view: 'value', type, declared, inObject: false }, type };
}

/** Records may hold more than is declared, so only a near miss, or a member that a row lacks, is surely a mistake. */
function checkMember(type: ObjectType, name: string, at: Expression, checker: Checker): void {
  const declared = Object.keys(type.members);
  if (declared.includes(name) || (type.open && (!type.suspects || declared.length === 0))) return;
  const meant = nearMissAmong(name, declared);
  if (type.suspects === 'near-miss' && meant === undefined) return;
  checker.report({
    severity: 'warning',
    code: 'UNKNOWN_MEMBER',
    message: `"${name}" is not a declared member${at.kind === 'path' ? ` in ${printPath(at.segments)}` : ''}.`,
    suggestion: didYouMean(name, meant === undefined ? declared : [meant]) ?? `The members are ${oneLine(declared)}.`,
    isAdvice: type.open && meant === undefined,
    span: at.span,
  });
}

const oneLine = (names: readonly string[]): string => names.slice(0, 20).join(', ') + (names.length > 20 ? ', …' : '');

export function memberOf(parent: Typed, name: string, at: Expression, checker: Checker): Typed {
  const { term, type, memberNamed } = parent;
  if (memberNamed) return memberNamed(name, at);
  if (type.kind !== 'any' && type.kind !== 'object') {
    const advice = type.kind === 'list' ? `Go through its items: exists x in list: (x.${name} ..).` : undefined;
    return checker.error(at, 'TYPE_MISMATCH', `"${name}" cannot be read from ${KIND_NAMES[type.kind]}.`, advice);
  }
  if (term === INVALID.term || (term.kind !== 'fact' && type.kind === 'any')) return INVALID;
  if (term.kind !== 'fact')
    return checker.error(at, 'TYPE_MISMATCH', `"${name}" cannot be read from a computed value.`);
  if (type.kind === 'object') checkMember(type, name, at, checker);
  const member = memberType(type, name);
  const segments = [...term.segments, name];
  return { term: { ...term, segments, type: member, inObject: type.kind === 'object' }, type: member };
}

function previousField(path: Path, scope: Scope, checker: Checker): Typed {
  const name = path.segments[1];
  if (name === undefined) return fact('previous', [], { kind: 'object', members: scope.fields, open: true });
  const type = ownValue(scope.fields, name);
  if (type) return fact('previous', [name], type);
  const message = `"${name}" is not a declared field, so it has no previous value.`;
  return checker.error(path, 'UNKNOWN_FIELD', message, didYouMean(name, Object.keys(scope.fields)));
}

function rootOf(name: string, path: Path, scope: Scope, checker: Checker): Typed {
  if (name === 'actor') return fact('actor', [], ACTOR);
  if (name === 'action') return fact('action', [], TEXT);
  if (name === 'now') return fact('now', [], DATETIME);
  const field = ownValue(scope.fields, name);
  if (field) return fact('record', [name], field);
  const expected = ownValue(scope.facts, name);
  if (!expected && scope.warnOfUndeclared) {
    const known = [...Object.keys(scope.fields), ...Object.keys(scope.facts), ...RESERVED_NAMES];
    checker.report({
      severity: 'warning',
      code: 'UNDECLARED_NAME',
      message: `"${name}" is not a declared field, so it is read from the context.`,
      suggestion: didYouMean(name, known) ?? 'Declare it, or have the caller send it in "context".',
      span: path.span,
    });
  }
  return fact('context', [name], expected ?? ANY);
}

export function resolvePath(path: Path, variables: Variables, scope: Scope, checker: Checker): Typed {
  const [name = ''] = path.segments;
  const variable = variables.get(name);
  const isPrevious = !variable && name === 'previous';
  const root = variable ?? (isPrevious ? previousField(path, scope, checker) : rootOf(name, path, scope, checker));
  return path.segments.slice(isPrevious ? 2 : 1).reduce((parent, next) => memberOf(parent, next, path, checker), root);
}
