import { didYouMean } from '../../diagnostic.js';
import { ownValue } from '../../json.js';
import { shown, type Checker } from '../check/checker.js';
import { array, constant, INVALID, isPath, textLiteral, viewed, type Operand, type Typed } from '../check/operand.js';
import type { Kind } from '../run/views.js';
import { equals, oneOf } from './equality.js';
import { negation } from './logic.js';
import { apply, condition, type LanguageFunction, type Operator } from './operator.js';

const KINDS_OF_TYPE: Readonly<Record<string, readonly Kind[]>> = {
  text: ['text', 'blank', 'numeral', 'date', 'datetime'],
  integer: ['integer'],
  decimal: ['integer', 'decimal', 'numeral'],
  boolean: ['boolean'],
  date: ['date'],
  datetime: ['date', 'datetime'],
  list: ['list'],
  object: ['object'],
};

function hasKind(checker: Checker, operand: Operand, kinds: readonly Kind[]): Typed {
  if (isPath(operand)) return condition(apply(oneOf, viewed(operand.term, 'kind'), array(kinds.map(constant))));
  if (operand.term === INVALID.term) return INVALID;
  return checker.error(operand.syntax, 'WRONG_ARGUMENTS', `Expected a field or a fact, but found ${shown(operand)}.`);
}

export const isNull: Operator = {
  check: (_, operand) => {
    if (isPath(operand)) return condition(apply(equals, viewed(operand.term, 'kind'), constant('null')));
    return condition(operand.items ? constant(false) : apply(equals, operand.term, constant(null)));
  },
  says: (a) => `${a} is empty`,
  denies: (a) => `${a} is given`,
};

export const isBlank: LanguageFunction = {
  parameters: ['field'],
  check: (checker, operand) => hasKind(checker, operand, ['null', 'blank']),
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

export const changed: LanguageFunction = {
  parameters: ['field'],
  check: (checker, field) => {
    if (!isPath(field) || field.term.root !== 'record') {
      const message = `changed takes a declared field, and ${shown(field)} is not one.`;
      return checker.error(field.syntax, 'UNKNOWN_FIELD', message);
    }
    const identity = viewed(field.term, 'identity');
    return condition(apply(negation, apply(equals, identity, { ...identity, root: 'previous' })));
  },
  says: (field) => `${field} has changed`,
  denies: (field) => `${field} is unchanged`,
};
