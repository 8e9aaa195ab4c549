import { explain, typeFault, valueOf } from '#language';
import type { CheckedExpression, CheckedField, EntityProgram, Facts, Json, Read } from '#language';

export interface Derivation {
  readonly field: string;
  readonly source: CheckedExpression;
}

export interface Patch {
  readonly field: string;
  readonly value: Json;
  /** All that the value was made from, also by way of other derived fields. */
  readonly reads: readonly Read[];
}

/** A derivation either gives a patch, or lacks some facts. */
export type Derived = Patch | { readonly field: string; readonly missing: readonly string[] };

const DATE_LENGTH = 'YYYY-MM-DD'.length;

/** Works out derived fields. One that reads another sees that field's new value, in whichever order they stand. */
export function derive<Item extends Derivation>(
  entity: EntityProgram,
  derivations: readonly Item[],
  facts: Facts,
): Map<Item, Derived> {
  const results = new Map<Item, Derived>();
  const begun = new Set<Item>();

  const resolve = (item: Item): void => {
    if (begun.has(item)) return;
    begun.add(item);
    const inputs = derivations.filter(({ field }) => field !== item.field && readsField(item.source, field));
    inputs.forEach(resolve);
    const patches = inputs.flatMap((input) => results.get(input) ?? []).filter(isPatch);
    const record = { ...facts.record, ...Object.fromEntries(patches.map(({ field, value }) => [field, value])) };
    const reads = [...item.source.reads, ...patches.flatMap((patch) => patch.reads)];
    results.set(item, deriveOne(entity, item, { ...facts, record }, reads));
  };
  derivations.forEach(resolve);
  return results;
}

export function isPatch(derived: Derived): derived is Patch {
  return 'value' in derived;
}

function readsField({ reads }: CheckedExpression, field: string): boolean {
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
