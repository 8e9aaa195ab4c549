import { at, textAt, textsAt } from '../../loose.js';
import { asCode, capitalised } from '../../text.js';

/** Up to this many are shown as the type. */
export const MOST_OPTIONS = 12;

const FLAGS = [
  ['uniqueItems', 'no duplicates'],
  ['nullable', 'may be null'],
  ['readOnly', 'read-only'],
  ['writeOnly', 'write-only'],
  ['deprecated', 'deprecated'],
] as const;

/** What a schema asks of a value beyond its type, as a sentence in which backticks mark code. */
export function limitsOf(schema: unknown): string {
  const each = phrasesOf(at(schema, 'items')).join(', ');
  const phrases = [...phrasesOf(schema), ...(each === '' ? [] : [`each item: ${each}`])];
  return phrases.length === 0 ? '' : `${capitalised(phrases.join(', '))}.`;
}

function phrasesOf(schema: unknown): string[] {
  const value = (key: string): string => textAt(schema, key);
  const [options, fallback] = [textsAt(schema, 'enum'), at(schema, 'default')];
  return [
    range(value('minLength'), value('maxLength'), 'character'),
    value('pattern') && `matches ${asCode(value('pattern'))}`,
    bound(value('minimum'), value('exclusiveMinimum'), 'at least', 'more than'),
    bound(value('maximum'), value('exclusiveMaximum'), 'at most', 'less than'),
    value('multipleOf') && `a multiple of ${value('multipleOf')}`,
    range(value('minItems'), value('maxItems'), 'item'),
    range(value('minProperties'), value('maxProperties'), 'member'),
    options.length > MOST_OPTIONS ? `one of ${options.map(asCode).join(', ')}` : '',
    ...FLAGS.map(([key, words]) => (at(schema, key) === true ? words : '')),
    fallback === undefined ? '' : `by default ${asCode(textAt(fallback) || JSON.stringify(fallback))}`,
  ].filter(Boolean);
}

function range(least: string, most: string, unit: string): string {
  const units = `${unit}${(most || least) === '1' ? '' : 's'}`;
  if (most === '') return least === '' || least === '0' ? '' : `at least ${least} ${units}`;
  if (least === '' || least === '0') return `at most ${most} ${units}`;
  return least === most ? `exactly ${most} ${units}` : `${least} to ${most} ${units}`;
}

/** OpenAPI 3.0 marks a bound as exclusive with `true`. 3.1 gives the bound itself under that key. */
function bound(limit: string, exclusive: string, inclusiveWords: string, exclusiveWords: string): string {
  if (/\d/.test(exclusive)) return `${exclusiveWords} ${exclusive}`;
  return limit && `${exclusive === 'true' ? exclusiveWords : inclusiveWords} ${limit}`;
}
