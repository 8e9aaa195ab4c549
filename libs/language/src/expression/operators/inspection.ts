import { didYouMean } from '../../diagnostic.js';
import { ownValue } from '../../json.js';
import { shown, type Checker } from '../check/checker.js';
import { memberOf } from '../check/names.js';
import { array, constant, INVALID, isPath, textLiteral, viewed, type Operand, type Typed } from '../check/operand.js';
import type { Term } from '../checked.js';
import type { Kind } from '../run/views.js';
import { equals, oneOf } from './equality.js';
import { negation } from './logic.js';
import { apply, condition, type LanguageFunction, type Operator } from './operator.js';

const TEXTS: readonly Kind[] = ['text', 'blank', 'whole numeral', 'numeral', 'date', 'datetime'];

const KINDS_OF_TYPE: Readonly<Record<string, readonly Kind[]>> = {
  text: TEXTS,
  id: [...TEXTS, 'integer', 'decimal'],
  integer: ['integer', 'whole numeral'],
  decimal: ['integer', 'decimal', 'whole numeral', 'numeral'],
  boolean: ['boolean'],
  date: ['date'],
  datetime: ['date', 'datetime'],
  list: ['list', 'blank list'],
  object: ['object'],
};

const kindTermOf = (operand: Operand): Term | undefined =>
  isPath(operand) ? viewed(operand.term, 'kind') : operand.readAs?.('kind');

function hasKind(checker: Checker, operand: Operand, kinds: readonly Kind[]): Typed {
  const kind = kindTermOf(operand);
  if (kind) return condition(apply(oneOf, kind, array(kinds.map(constant))));
  if (operand.term === INVALID.term) return INVALID;
  return checker.error(operand.syntax, 'WRONG_ARGUMENTS', `Expected a field or a fact, but found ${shown(operand)}.`);
}

export function nullness(operand: Operand): Term {
  const kind = kindTermOf(operand);
  if (kind) return apply(equals, kind, constant('null'));
  return (
    operand.branches?.(nullness) ?? (operand.items ? constant(false) : apply(equals, operand.term, constant(null)))
  );
}

export const isNull: Operator = {
  check: (_, operand) => condition(nullness(operand)),
  says: (a) => `${a} is empty`,
  denies: (a) => `${a} is given`,
};

export const isBlank: LanguageFunction = {
  parameters: ['field'],
  check: (checker, operand) => hasKind(checker, operand, ['null', 'blank', 'blank list']),
  says: (a) => `${a} is blank`,
  denies: (a) => `${a} is filled in`,
};

export const hasType: LanguageFunction = {
  parameters: ['field', "'type'"],
  check: (checker, operand, type) => {
    const name = textLiteral(type) ?? '';
    const kinds = ownValue(KINDS_OF_TYPE, name);
    if (kinds) return hasKind(checker, operand, kinds);
    const names = Object.keys(KINDS_OF_TYPE);
    const advice = didYouMean(name, names) ?? `The types are ${names.join(', ')}, in quotes.`;
    return checker.error(type.syntax, 'WRONG_ARGUMENTS', `${shown(type)} is not the name of a type.`, advice);
  },
  says: (a, type) => `${a} is of type ${type}`,
  denies: (a, type) => `${a} is not of type ${type}`,
};

function change(checker: Checker, field: Operand, member?: readonly string[]): Typed {
  if (!isPath(field) || field.term.root !== 'record') {
    const message = `changed takes a declared field, and ${shown(field)} is not one.`;
    return checker.error(field.syntax, 'UNKNOWN_FIELD', message);
  }
  const identity = { ...viewed(field.term, 'identity'), ...(member && { member }) };
  return condition(apply(negation, apply(equals, identity, { ...identity, root: 'previous' })));
}

export const changed: LanguageFunction = {
  parameters: ['field'],
  check: (checker, field) => change(checker, field),
  says: (field) => `${field} has changed`,
  denies: (field) => `${field} is unchanged`,
};

export const changedIn: LanguageFunction = {
  parameters: ['list', "'member'"],
  check: (checker, field, member) => {
    const names = (member.items ?? [member]).map(textLiteral);
    if (names.length === 0 || !names.every((name) => name !== undefined)) {
      const message = `changed_in takes the name of a member in quotes, and ${shown(member)} is not one.`;
      return checker.error(member.syntax, 'WRONG_ARGUMENTS', message, "For a nested one, write ['size', 'width'].");
    }
    names.reduce<Typed>((parent, name) => memberOf(itemsOf(parent), name, member.syntax, checker), field);
    return change(checker, field, names);
  },
  says: (field, member) => `${member} has changed in ${field}`,
  denies: (field, member) => `${member} is unchanged in ${field}`,
};

function itemsOf(typed: Typed): Typed {
  return typed.type.kind === 'list' ? itemsOf({ ...typed, type: typed.type.of }) : typed;
}
