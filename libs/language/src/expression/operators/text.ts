import type { RE2JS } from 're2js';
import type { Checker } from '../check/checker.js';
import { constant, textLiteral, type Operand } from '../check/operand.js';
import type { Term } from '../checked.js';
import { compiledPattern, PATTERN_ADVICE, portablePattern } from '../values/pattern.js';
import { INTEGER } from '../values/typed.js';
import {
  apply,
  binary,
  condition,
  guarded,
  isText,
  phrases,
  SCANNING,
  unary,
  type LanguageFunction,
  type Operator,
  type Primitive,
} from './operator.js';

function textual(name: string, builtin: string, holds: (a: string, b: string) => boolean): Primitive {
  return {
    name,
    accepts: isText,
    stepsPerCharacter: () => SCANNING,
    closure: binary((a, b) => (typeof a === 'string' && typeof b === 'string' ? holds(a, b) : undefined)),
    rego: guarded(`${name}(a, b)`, `${builtin}(a, b)`, 'is_string(a)', 'is_string(b)'),
  };
}

export const hasText = textual('has_text', 'contains', (a, b) => a.includes(b));
const startsWith = textual('starts_with', 'startswith', (a, b) => a.startsWith(b));
const endsWith = textual('ends_with', 'endswith', (a, b) => a.endsWith(b));

export const matchesPattern: Primitive = {
  name: 'matches',
  accepts: isText,
  // At worst, every instruction of the pattern looks at every character.
  stepsPerCharacter: ([, pattern]) =>
    pattern?.kind === 'constant' ? compiledPattern(String(pattern.value)).programSize() / 8 : 0,
  closure: (subject, pattern) => {
    let compiled: RE2JS | undefined;
    return (frames) => {
      const [text, source] = [subject(frames), pattern(frames)];
      if (typeof text !== 'string' || typeof source !== 'string') return undefined;
      // The checker admits only constant patterns.
      compiled ??= compiledPattern(source);
      return compiled.test(text);
    };
  },
  rego: guarded('matches(a, pattern)', 'regex.match(pattern, a)', 'is_string(a)', 'is_string(pattern)'),
};

const length: Primitive = {
  name: 'length',
  stepsPerCharacter: () => SCANNING,
  accepts: isText,
  closure: unary((a) => (typeof a === 'string' ? a.replace(/[\ud800-\udbff]/g, '').length : undefined)),
  rego: guarded('length(a)', 'count(a)', 'is_string(a)'),
};

export const TEXT_PRIMITIVES = [hasText, startsWith, endsWith, matchesPattern, length];

function patternOf(checker: Checker, operand: Operand): Term {
  const refuse = (message: string, advice: string): Term =>
    checker.error(operand.syntax, 'INVALID_PATTERN', message, advice).term;
  const pattern = textLiteral(operand);
  if (pattern === undefined) return refuse('A pattern must be written out, so that it can be checked.', 'Quote it.');
  const result = portablePattern(pattern);
  if ('pattern' in result) return constant(result.pattern);
  return refuse(`This pattern cannot be used: ${result.fault}.`, PATTERN_ADVICE);
}

function affix(primitive: Primitive, verb: string): Operator {
  return {
    check: (checker, a, b) => condition(apply(primitive, checker.expect(a, 'text'), checker.expect(b, 'text'))),
    ...phrases(`${verb}s with`, `does not ${verb} with`),
  };
}

export const startswith = affix(startsWith, 'start');
export const endswith = affix(endsWith, 'end');

export const matches: Operator = {
  check: (checker, text, pattern) =>
    condition(apply(matchesPattern, checker.expect(text, 'text'), patternOf(checker, pattern))),
  ...phrases('matches the pattern', 'does not match the pattern'),
};

export const len: LanguageFunction = {
  parameters: ['text'],
  check: (checker, text) => ({
    term: apply(length, checker.expect(text, 'text', text.type.kind === 'list' ? 'Use count(list).' : undefined)),
    type: INTEGER,
  }),
  says: (text) => `the length of ${text}`,
};
