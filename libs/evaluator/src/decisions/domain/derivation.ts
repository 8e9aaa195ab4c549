import { explain, touchesSecret, typeFault, valueOf, verdictOf, type Secret } from '#language';
import type { CheckedExpression, CheckedField, EntityProgram, Facts, Json, Read, Verdict } from '#language';

export interface Derivation {
  readonly field: string;
  readonly source: CheckedExpression;
  readonly when?: CheckedExpression;
  /** What `when` comes to on the record as it was sent, where that is known. */
  readonly verdict?: Verdict;
  /** It is judged like the others, but sets nothing. */
  readonly isIdle?: boolean;
}

export interface Patch {
  readonly field: string;
  readonly value: Json;
  /** All that the value was made from, also by way of other derived fields. */
  readonly reads: readonly Read[];
}

/** A derivation either gives a patch, or lacks some facts. */
export type Derived = Patch | { readonly field: string; readonly missing: readonly string[] };

export interface DerivationResult {
  readonly verdict: Verdict;
  /** With the new values of the derived fields that it reads. */
  readonly facts: Facts;
  /** The patches that gave those values. */
  readonly inputs: readonly Patch[];
  /** Only where the verdict is true. */
  readonly derived?: Derived;
}

const DATE_LENGTH = 'YYYY-MM-DD'.length;

/**
 * Works out derived fields. One that reads another, in its source or its condition, sees that field's new value, in
 * whichever order they stand.
 */
export function derive<Item extends Derivation>(
  entity: EntityProgram,
  derivations: readonly Item[],
  sent: Facts,
): Map<Item, DerivationResult> {
  const results = new Map<Item, DerivationResult>();
  const begun = new Set<Item>();

  const resolve = (item: Item): void => {
    if (begun.has(item)) return;
    begun.add(item);
    const { source, when } = item;
    const isInCondition = ({ field }: Derivation | Patch): boolean =>
      when !== undefined && readsField(when.reads, field);
    const inputs = derivations.filter(
      (other) => other.field !== item.field && (readsField(source.reads, other.field) || isInCondition(other)),
    );
    inputs.forEach(resolve);
    const patches = inputs.flatMap((input) => results.get(input)?.derived ?? []).filter(isPatch);
    const facts = patches.length > 0 ? patched(sent, patches) : sent;
    const known = patches.some(isInCondition) ? undefined : item.verdict;
    const verdict = known ?? (when ? verdictOf(when, facts) : true);
    const reads = withSources(source.reads, patches);
    const derived = verdict === true && !item.isIdle ? deriveOne(entity, item, facts, reads) : undefined;
    results.set(item, { verdict, facts, inputs: patches, derived });
  };
  derivations.forEach(resolve);
  return results;
}

function patched(facts: Facts, patches: readonly Patch[]): Facts {
  return {
    ...facts,
    record: { ...facts.record, ...Object.fromEntries(patches.map(({ field, value }) => [field, value])) },
  };
}

export function isPatch(derived: Derived): derived is Patch {
  return 'value' in derived;
}

/** Whether the patch is of a secret, or was made from one. */
export function givesAway({ field, reads }: Patch, secrets: readonly Secret[]): boolean {
  return [{ source: 'record', segments: [field] } as const, ...reads].some((read) => touchesSecret(read, secrets));
}

/** The reads, and all that the patched fields among them were made from. */
export function withSources(reads: readonly Read[], patches: readonly Patch[]): Read[] {
  return [...reads, ...patches.flatMap((patch) => (readsField(reads, patch.field) ? patch.reads : []))];
}

function readsField(reads: readonly Read[], field: string): boolean {
  return reads.some(({ source, segments }) => source === 'record' && segments[0] === field);
}

function deriveOne(entity: EntityProgram, { field, source }: Derivation, facts: Facts, reads: Read[]): Derived {
  const target = entity.fields.find(({ name }) => name === field);
  const given = valueOf(source, facts);
  if (given === undefined || !target) return { field, missing: explain(source, facts).missing };
  const value = fitted(given, target);
  // Saving a value of the wrong type would block every later change to the record.
  return typeFault(value, target.valueType) ? { field, missing: [source.text] } : { field, value, reads };
}

/** An instant that is stamped on a date field keeps its date. */
function fitted(value: Json, { type }: CheckedField): Json {
  const isInstant = typeof value === 'string' && !typeFault(value, { kind: 'instant', dateOnly: false });
  return type === 'date' && isInstant ? value.slice(0, DATE_LENGTH) : value;
}
