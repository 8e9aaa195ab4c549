import type { FieldChange, Finding } from '#contracts';
import {
  conceal,
  HIDDEN,
  ownValue,
  printRead,
  sameValue,
  touchesSecret,
  type EntityProgram,
  type Json,
  type JsonObject,
  type Secret,
} from '#language';
import { shownTrace } from '../../relationships/domain/trace.js';
import { givesAway, type Patch } from './derivation.js';
import type { Hit } from './hit.js';
import { quoteOf, quotesSecret, type Quote, type Wording } from './quote.js';
import { isUpsert, type Question } from './request.js';

export function findingOf(hit: Hit, secrets: readonly Secret[]): Finding {
  const { origin: _origin, notify: _notify, approval: _approval, override, paths, items, itemCount, ...finding } = hit;
  const { path, ...terms } = override;
  // Even the positions and the number of its items say something about a hidden list.
  const showsItems = items?.every(({ list }) => !touchesSecret({ ...list, isShallow: true }, secrets));
  // Members that are added to a spread copy cost V8 twenty times as much.
  return Object.assign(finding, {
    override: path ? { ...terms, path: shownTrace(path, secrets) } : terms,
    ...(paths && { paths: paths.map((trace) => shownTrace(trace, secrets)) }),
    guidance: hit.guidance ?? [],
    message: textOf(hit.message, secrets),
    next: textOf(hit.next, secrets),
    because: becauseOf(hit.because, secrets),
    ...(showsItems && {
      items: items?.map(({ path, because, message }) => ({
        path,
        because: becauseOf(because, secrets),
        ...(message && { message: textOf(message, secrets) }),
      })),
      itemCount,
    }),
  });
}

function becauseOf(quotes: readonly Quote[], secrets: readonly Secret[]): Finding['because'] {
  return quotes.map((quote) => {
    const { value = null, truncated } = disclosed(quote, secrets);
    return {
      path: quote.path ?? printRead(quote.read),
      value,
      ...(quotesSecret(quote, secrets) && { masked: true as const }),
      ...(truncated && { truncated }),
    };
  });
}

export function textOf(wording: Wording, secrets: readonly Secret[]): string {
  return wording.map((part) => (typeof part === 'string' ? part : spell(part, secrets))).join('');
}

/** A patch is left out, never masked, because a host would save the mask. */
export function patchesOf(patches: readonly Patch[], secrets: readonly Secret[]): JsonObject {
  if (patches.length === 0) return {};
  return Object.fromEntries(
    patches.filter((patch) => !givesAway(patch, secrets)).map(({ field, value }) => [field, value]),
  );
}

/** `entity` says which values are equal. A model that has dropped it leaves them to be compared as JSON. */
export function changesOf(
  { request }: Question,
  entity: EntityProgram | undefined,
  secrets: readonly Secret[],
): FieldChange[] {
  const { action, record } = request;
  const previous = action === 'create' && !isUpsert(request) ? {} : request.previous;
  if (!previous || action === 'delete') return [];
  const types = new Map(entity?.fields.map(({ name, valueType }) => [name, valueType]));
  return [...new Set([...Object.keys(record), ...Object.keys(previous)])].flatMap((field) => {
    const [before, after] = [ownValue(previous, field), ownValue(record, field)];
    if (sameValue(before, after, types.get(field) ?? { kind: 'any' })) return [];
    const read = { source: 'record', segments: [field] } as const;
    return [{ field, before: shown({ read, value: before }, secrets), after: shown({ read, value: after }, secrets) }];
  });
}

function shown({ read, value = null }: Quote, secrets: readonly Secret[]): Json {
  const open = conceal(value, read, secrets);
  return open === undefined ? HIDDEN : open;
}

/** Decisions of the first release hold long values whole, so they are cut here too. */
function disclosed(quote: Quote, secrets: readonly Secret[]): Quote {
  // The mask of a text's beginning would show characters from its middle.
  const isCutText = quote.truncated && typeof quote.value === 'string';
  const hasNoMask = quote.places !== undefined || isCutText;
  return hasNoMask && quotesSecret(quote, secrets)
    ? { read: quote.read, value: HIDDEN }
    : quoteOf({ ...quote, value: shown(quote, secrets) });
}

function spell(quote: Quote, secrets: readonly Secret[]): string {
  const { value = null, truncated } = disclosed(quote, secrets);
  if (value === null) return quote.value === undefined ? '(unknown)' : '(empty)';
  return (typeof value === 'string' ? value : JSON.stringify(value)) + (truncated ? '…' : '');
}
