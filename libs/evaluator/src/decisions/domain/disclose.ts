import type { FieldChange, Finding } from '#contracts';
import { ownValue, printRead, sameValue, type EntityProgram, type Json, type JsonObject } from '#language';
import { shownTrace } from '../../relationships/domain/trace.js';
import type { Question } from './case.js';
import { conceal, HIDDEN, touchesSecret, type Secret } from './conceal.js';
import type { Patch } from './derivation.js';
import type { Hit, Quote, Wording } from './hit.js';

export function findingOf(hit: Hit, secrets: readonly Secret[]): Finding {
  const { origin: _origin, notify: _notify, approval: _approval, paths, ...finding } = hit;
  const { path, ...terms } = hit.override;
  return {
    ...finding,
    override: path ? { ...terms, path: shownTrace(path, secrets) } : terms,
    ...(paths && { paths: paths.map((trace) => shownTrace(trace, secrets)) }),
    guidance: hit.guidance ?? [],
    message: textOf(hit.message, secrets),
    next: textOf(hit.next, secrets),
    because: hit.because.map((quote) => ({
      path: printRead(quote.read),
      value: shown(quote, secrets),
      ...(touchesSecret(quote.read, secrets) && { masked: true as const }),
    })),
  };
}

export function textOf(wording: Wording, secrets: readonly Secret[]): string {
  return wording.map((part) => (typeof part === 'string' ? part : spell(part, secrets))).join('');
}

/** A patch is left out, never masked, because a host would save the mask. */
export function patchesOf(patches: readonly Patch[], secrets: readonly Secret[]): JsonObject {
  const isOpen = ({ field, reads }: Patch): boolean =>
    ![{ source: 'record', segments: [field] } as const, ...reads].some((read) => touchesSecret(read, secrets));
  return Object.fromEntries(patches.filter(isOpen).map(({ field, value }) => [field, value]));
}

/** `entity` says which values are equal. A model that has dropped it leaves them to be compared as JSON. */
export function changesOf(
  { request }: Question,
  entity: EntityProgram | undefined,
  secrets: readonly Secret[],
): FieldChange[] {
  const { action, record } = request;
  const previous = action === 'create' ? {} : request.previous;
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

function spell(quote: Quote, secrets: readonly Secret[]): string {
  const value = shown(quote, secrets);
  if (value === null) return quote.value === undefined ? '(unknown)' : '(empty)';
  return typeof value === 'string' ? value : JSON.stringify(value);
}
