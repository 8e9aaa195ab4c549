import { z } from 'zod';
import { isJsonObject } from '../json.js';

/** The words from which the format's schemas are built. Each accepts every spelling and gives the normal one. */

export const KEY_SYNONYMS = new Map([
  ['denormalized', 'denormalised'],
  ['overrideable', 'overridable'],
]);

/** zod drops a `__proto__` key, so it passes under a name that no input can hold: NUL is refused earlier. */
const ESCAPED_PROTO = '\0__proto__';
const escapeKey = (key: string): string => (key === '__proto__' ? ESCAPED_PROTO : key);
export const unescapeKey = (key: string): string => (key === ESCAPED_PROTO ? '__proto__' : key);

/** The message of the branch of an `either` that the value was never meant for. */
export const OTHER_BRANCH = 'other branch';

export function normalKey(key: string): string {
  const lower = key.toLowerCase();
  return KEY_SYNONYMS.get(lower) ?? lower;
}

function renameKeys<Value>(
  map: Readonly<Record<string, Value>>,
  rename: (key: string) => string,
): Record<string, Value> {
  return Object.fromEntries(Object.entries(map).map(([key, value]) => [rename(key), value]));
}

/** A map with fixed keys, in any case. The message about an unknown key is the list of the known ones. */
export function section<Shape extends z.ZodRawShape>(
  shape: Shape,
): z.ZodType<z.output<z.ZodObject<Shape, z.core.$strict>>> {
  const keys = Object.keys(shape);
  const spellings = new Map(keys.map((key) => [normalKey(key), key]));
  const respell = (value: unknown): unknown => {
    if (!isJsonObject(value) || Object.keys(value).every((key) => Object.hasOwn(shape, key))) return value;
    const taken = new Set(Object.keys(value));
    return renameKeys(value, (key) => {
      const known = spellings.get(normalKey(key));
      // A second spelling of one key stays as it is, and is reported.
      if (known === undefined || taken.has(known)) return escapeKey(key);
      taken.add(known);
      return known;
    });
  };
  const error = ({ code }: { code?: string }): string | undefined =>
    code === 'unrecognized_keys' ? keys.join(' ') : undefined;
  return z.preprocess(respell, z.strictObject(shape, { error }));
}

/** A map whose keys are the author's own names, kept in the author's order. */
export function named<Value>(value: z.ZodType<Value>): z.ZodType<Record<string, Value>> {
  const escape = (map: unknown): unknown => (isJsonObject(map) ? renameKeys(map, escapeKey) : map);
  return z.preprocess(escape, z.record(z.string(), value)).transform((map) => renameKeys(map, unescapeKey));
}

/** A union that is decided by a test, so that its errors are those of the branch that the author meant. */
export function either<First, Second>(
  isFirst: (value: unknown) => boolean,
  first: z.ZodType<First>,
  second: z.ZodType<Second>,
): z.ZodType<First | Second> {
  const branch = <Value>(wanted: boolean, schema: z.ZodType<Value>): z.ZodType<Value> =>
    z.preprocess((value, context) => {
      if (isFirst(value) !== wanted) context.issues.push({ code: 'custom', message: OTHER_BRANCH, input: value });
      return value;
    }, schema);
  return z.union([branch(true, first), branch(false, second)]);
}

export function keyword<const Word extends string>(
  words: readonly Word[],
  synonyms: Readonly<Record<string, NoInfer<Word>>> = {},
): z.ZodType<Word> {
  const meanings = new Map([...words.map((word) => [word, word] as const), ...Object.entries(synonyms)]);
  const lower = (value: unknown): unknown => (typeof value === 'string' ? value.toLowerCase() : value);
  return z
    .preprocess(lower, z.enum([...meanings.keys()], { error: words.join(', ') }))
    .transform((word) => meanings.get(word) ?? z.NEVER);
}

/** An optional key that is left out of the normal form when it says what its absence says. */
export function unless<Value>(
  usual: NoInfer<Value>,
  schema: z.ZodType<Value>,
): z.ZodOptional<z.ZodType<Value | undefined>> {
  return schema.transform((value) => (value === usual ? undefined : value)).optional();
}

export function isName(text: string): boolean {
  return text.length <= 200 && text !== '' && text.trim() === text && !/\p{Control}/u.test(text);
}

export const NAME_RULE = 'a name: 1 to 200 characters on one line, with no space at either end';
export const name = z.string().refine(isName, NAME_RULE);
export const prose = z.string().regex(/\S/, 'some text');

/** One name stands for the list of it. */
function listOf(list: z.ZodType<string[]>): z.ZodType<string[]> {
  const one = name.transform((only) => [only]);
  return either((value) => typeof value !== 'string', list, one).transform((all) => [...new Set(all)]);
}

export const namesOrNone = listOf(z.array(name));
export const names = listOf(z.array(name).min(1, 'a list of at least one name'));

export const expression = either(
  (value) => typeof value !== 'boolean' && typeof value !== 'number',
  z.string(),
  z.union([z.boolean(), z.number()]).transform(String),
);

const SECONDS = new Map(Object.entries({ w: 604_800, d: 86_400, h: 3600, m: 60, s: 1 }));
const DURATION = /^(\d{1,6}) ?([wdhmsWDHMS])$/;

export function secondsOf(duration: string): number {
  const [, amount, unit = ''] = DURATION.exec(duration) ?? [];
  return Number(amount) * (SECONDS.get(unit.toLowerCase()) ?? Number.NaN);
}

const DURATION_RULE = 'a duration such as 90s, 15m, 24h, 7d or 2w';
export const duration = z
  .string(DURATION_RULE)
  .regex(DURATION, DURATION_RULE)
  .transform((text) => text.replace(' ', '').toLowerCase());
export const period = duration.refine((text) => secondsOf(text) > 0, 'a duration longer than zero');
export const count = z.int('a whole number').min(1, 'at least 1');

const DECIMAL = 'a number, or a decimal in quotes';
export const decimal = z.union([z.number(), z.string().regex(/^-?\d{1,100}(\.\d{1,100})?$/, DECIMAL)], DECIMAL);

/** What SEA text says about any concept. */
export const placement = {
  namespace: name.optional().describe('The namespace that SEA text finds it in.'),
  exported: unless(false, z.boolean()).describe('Whether SEA text in another namespace may import it.'),
  version: name.optional().describe("The author's own version of it."),
  annotations: named(z.unknown()).optional().describe('Free labels, which Policies can read.'),
};

export const metadata = {
  description: z.string().optional().describe('What this is, for people.'),
  owner: prose.optional().describe('The team or person who answers for it.'),
  sources: namesOrNone.optional().describe('The requirements or decisions that it comes from, such as PRD-001.'),
  ...placement,
};
