import Big from 'big.js';
import type { OutlinedField } from '#contracts';
import type { Json, JsonObject } from '#language';
import { valueAt, withValue } from '../json.js';
import type { Trial } from './draft.js';

/** One input of the form, and the place in the request that it fills. */
export interface Input {
  readonly label: string;
  readonly path: readonly string[];
  readonly kind: OutlinedField['kind'] | 'names';
  readonly options?: readonly string[];
  readonly required?: boolean;
  /** Of a list whose items have declared members. Their paths start at an item. */
  readonly columns?: readonly Input[];
}

const NUMERAL = /^-?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const JSON_TOKEN = /"(?:[^"\\]|\\.)*"|-?\d+(?:\.\d+)?(?:e[+-]?\d+)?/gi;

export const keyOf = ({ path }: Pick<Input, 'path'>): string => JSON.stringify(path);

/** A number that a double would round travels as a decimal string, which Bylaw reads exactly. */
function exactly(numeral: string): number | string {
  const number = Number(numeral);
  return Number.isFinite(number) && new Big(numeral).eq(number) ? number : numeral;
}

function parseExactly(text: string): Json {
  JSON.parse(text);
  const guarded = text.replace(JSON_TOKEN, (token) => (token.startsWith('"') ? token : JSON.stringify(exactly(token))));
  return JSON.parse(guarded) as Json;
}

/** Text that does not suit its kind is sent as it is, and the explanation then says what is wrong with it. */
export function valueOf({ kind }: Pick<Input, 'kind'>, typed: string): Json | undefined {
  const text = typed.trim();
  if (kind === 'names') return text.split(/\s*,\s*/).filter(Boolean);
  if (typed === '') return undefined;
  if (kind === 'text') return typed;
  if (kind === 'number') return NUMERAL.test(text) ? exactly(text) : typed;
  if (kind === 'date' || kind === 'datetime') return text;
  try {
    return parseExactly(text);
  } catch {
    return typed;
  }
}

export function textIn({ seed, typed }: Trial, input: Pick<Input, 'path' | 'kind'>): string {
  const value = valueAt(seed, input.path) ?? '';
  const seeded = input.kind === 'names' && Array.isArray(value) ? value.join(', ') : value;
  return typed[keyOf(input)] ?? (typeof seeded === 'string' ? seeded : JSON.stringify(seeded));
}

/** The seed, with what has been typed over it. */
export function filledIn({ seed, typed }: Trial, inputs: readonly Input[]): JsonObject {
  return inputs.reduce((request, input) => {
    const text = typed[keyOf(input)];
    return text === undefined ? request : withValue(request, input.path, valueOf(input, text));
  }, seed);
}
