import { regoString } from '../../rego/text.js';
import { unicodeEscape } from '../../unicode-escape.js';
import { numeral } from '../check/operand.js';
import { compareDecimals, isDecimal, isWholeNumber, type Decimal } from '../values/decimal.js';
import { casePairs, lowerCase, upperCase } from '../values/letter-case.js';
import { TEXT } from '../values/typed.js';
import type { Value } from '../values/value.js';
import { apply, guarded, isText, SCANNING, ternary, unary, type LanguageFunction, type Primitive } from './operator.js';

/** What `String.prototype.trim` removes. OPA's `trim_space` has another idea of it. */
const WHITE_SPACE =
  '\t\n\v\f\r \u00a0\u1680\u2000\u2001\u2002\u2003\u2004\u2005\u2006\u2007\u2008\u2009\u200a\u2028\u2029\u202f\u205f\u3000\ufeff';

const ofText = (map: (text: string) => string): Primitive['closure'] =>
  unary((a) => (typeof a === 'string' ? map(a) : undefined));

/** OPA's WASM runtime has old Unicode tables, so beyond ASCII a module brings its own. */
function recasing(builtin: 'lower' | 'upper', map: (text: string) => string): Primitive {
  return {
    name: `in_${builtin}_case`,
    accepts: isText,
    stepsPerCharacter: () => 1,
    closure: ofText(map),
    rego: `in_${builtin}_case(a) := ${builtin}(a) if {
	is_ascii(a)
} else := concat("", [object.get(${builtin}_cases, c, c) | some c in split(a, "")]) if {
	is_string(a)
} else := unknown

${builtin}_cases := {substring(pair, 0, 1): substring(pair, 1, -1) | some pair in split(${builtin}_pairs, " ")}`,
    constants: { [`${builtin}_pairs`]: () => regoString(casePairs(map).join(' ')) },
  };
}

const inLowerCase = recasing('lower', lowerCase);
const inUpperCase = recasing('upper', upperCase);

const trimmed: Primitive = {
  name: 'trimmed',
  accepts: isText,
  stepsPerCharacter: () => 1 / 4,
  closure: ofText((text) => text.trim()),
  rego: guarded('trimmed(a)', `trim(a, ${regoString(WHITE_SPACE).replace(/[^ -~]/g, unicodeEscape)})`, 'is_string(a)'),
};

const joined: Primitive = {
  name: 'joined',
  variadic: true,
  accepts: isText,
  stepsPerCharacter: () => SCANNING,
  closure:
    (...parts) =>
    (frames) => {
      const texts = parts.map((part) => part(frames));
      return texts.every((text) => typeof text === 'string') ? texts.join('') : undefined;
    },
  rego: guarded('joined(texts)', 'concat("", texts)', 'count([a | some a in texts; not is_string(a)]) == 0'),
};

const isCount = (value: Value): value is Decimal =>
  isDecimal(value) && isWholeNumber(value) && compareDecimals(value, 0) >= 0;

const excerpt: Primitive = {
  name: 'excerpt',
  accepts: (value) => isText(value) || isDecimal(value),
  stepsPerCharacter: () => 1 / 8,
  closure: ternary((text, start, length) => {
    if (typeof text !== 'string' || !isCount(start) || !isCount(length)) return undefined;
    return Array.from(text)
      .slice(Number(start), Number(start) + Number(length))
      .join('');
  }),
  rego: guarded(
    'excerpt(a, start, size)',
    'substring(a, floor(min([start, count(a)])), floor(min([size, count(a)])))',
    'is_string(a)',
    'is_whole(start)',
    'is_whole(size)',
    'min([start, size]) >= 0',
  ),
};

export const TEXT_FUNCTION_PRIMITIVES = [inLowerCase, inUpperCase, trimmed, joined, excerpt];

function ofOneText(primitive: Primitive, words: string): LanguageFunction {
  return {
    parameters: ['text'],
    check: (checker, text) => ({ term: apply(primitive, checker.expect(text, 'text')), type: TEXT }),
    says: (text) => `${text} ${words}`,
  };
}

const concat: LanguageFunction = {
  parameters: ['text'],
  variadic: true,
  check: (checker, ...texts) => ({
    term: apply(joined, ...texts.map((text) => checker.expect(text, 'text'))),
    type: TEXT,
  }),
  says: (...texts) => texts.join(' followed by '),
};

const TO_THE_END = numeral(2 ** 31);

const substring: LanguageFunction = {
  parameters: ['text', 'start', 'length'],
  optional: 1,
  check: (checker, text, ...bounds) => {
    const [start = TO_THE_END, length = TO_THE_END] = bounds.map((bound) => checker.whole(bound, 0));
    return { term: apply(excerpt, checker.expect(text, 'text'), start, length), type: TEXT };
  },
  says: (text, start, length?: string) =>
    `${length === undefined ? 'the characters' : `the ${length} characters`} of ${text} from position ${start}`,
};

export const TEXT_FUNCTIONS = {
  lower: ofOneText(inLowerCase, 'in lower case'),
  upper: ofOneText(inUpperCase, 'in upper case'),
  trim: ofOneText(trimmed, 'without the white space around it'),
  concat,
  substring,
};
