import {
  isBlankValue,
  isJsonObject,
  NOT_LOGGED,
  NOT_LOGGED_CHANGED,
  replaceSecrets,
  sameValue,
  type Json,
  type JsonObject,
  type Secret,
} from '#language';
import { isSecret, type Trace } from '../../relationships/domain/trace.js';
import type { Decision } from './decision.js';
import { givesAway } from './derivation.js';
import { mapValues, type Hit } from './hit.js';
import { quotesSecret, type Quote } from './quote.js';
import type { Request } from './request.js';

// Concealing keeps a value from one reader. Withholding takes it out for good, and leaves only whether it changed.

/** A result, and what may be stored of it where that is less. */
export interface Answers<Result> {
  readonly result: Result;
  readonly storable?: Result;
}

const marked = (value: Json): Json => (isBlankValue(value) ? null : NOT_LOGGED);

function objectWithout(
  object: JsonObject,
  source: 'record' | 'context',
  places: readonly Secret[],
  previous?: JsonObject,
): JsonObject {
  const mark = (value: Json, _covering: unknown, _depth: number, before: Json | undefined): Json =>
    isBlankValue(value) || isBlankValue(before) || sameValue(value, before, { kind: 'any' })
      ? marked(value)
      : NOT_LOGGED_CHANGED;
  const kept = replaceSecrets(object, { source, segments: [] }, places, mark, previous);
  return isJsonObject(kept) ? kept : {};
}

export function requestWithout(request: Request, places: readonly Secret[]): Request {
  const { record, previous, context } = request;
  return {
    ...request,
    record: objectWithout(record, 'record', places, previous ?? undefined),
    previous: previous && objectWithout(previous, 'record', places),
    context: context && objectWithout(context, 'context', places),
  };
}

export function hitWithout(hit: Hit, places: readonly Secret[]): Hit {
  const quote = (one: Quote): Quote => {
    if (one.value === undefined) return one;
    if (one.places) return quotesSecret(one, places) ? { ...one, value: NOT_LOGGED } : one;
    return { ...one, value: replaceSecrets(one.value, one.read, places, marked) };
  };
  const trace = (one: Trace): Trace =>
    isSecret(one, places) ? { from: null, via: one.via, to: null, found: one.found, steps: [], reads: one.reads } : one;
  return mapValues(hit, quote, trace);
}

/** All that may be stored of a decision. Its findings never quoted what is withheld. */
export function storableOf(decision: Decision): Decision {
  const { withheld, request, patches, rendering, paths } = decision;
  if (!withheld) return decision;
  return {
    ...decision,
    request: requestWithout(request, withheld),
    patches: patches.filter((patch) => !givesAway(patch, withheld)),
    rendering: rendering && { ...rendering, record: objectWithout(rendering.record, 'record', withheld) },
    paths: paths?.filter((trace) => !isSecret(trace, withheld)),
  };
}

/** A stored decision, with what only its caller may be given. */
export function restored(stored: Decision, whole: Decision | undefined): Decision {
  return whole && !stored.refusal ? { ...stored, patches: whole.patches, rendering: whole.rendering } : stored;
}
