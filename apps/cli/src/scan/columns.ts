import { didYouMean, factsOf, isJsonArray, isJsonObject, ownValue } from '#language';
import type { CheckedField, EntityProgram, Json, JsonObject, ValueType } from '#language';
import { foldHeading, type Notify } from '#language/csv';
import { usageError } from '../failure.js';
import { someOf } from '../shared/output.js';
import type { Storage } from '../shared/storage.js';

/** Where a column's values go: into a field of the record, or to a path in the context. */
export interface Target {
  readonly name: string;
  readonly type: ValueType;
  readonly field?: CheckedField;
  readonly path: readonly string[];
}

export type Assemble = (values: readonly (Json | undefined)[]) => Record<'record' | 'context', JsonObject>;

type Draft = Record<string, Json | undefined>;

const ANY: ValueType = { kind: 'any' };

/** Matches the headings of a source with an entity's fields, and with the facts that its rules read. */
export class Columns {
  readonly targets: readonly Target[];
  readonly #stated: ReadonlyMap<string, Target>;
  readonly #aliases: readonly (readonly [string, Target])[];

  /** `stated` gives the target of a heading that does not resemble it. */
  constructor(
    readonly entity: EntityProgram,
    private readonly storage: Storage,
    stated: Readonly<Record<string, string>> = {},
  ) {
    const fields = entity.fields.map((field) => ({
      name: field.name,
      type: field.valueType,
      field,
      path: [field.name],
    }));
    this.targets = [...fields, ...factTargetsOf(entity)];
    const own = this.targets.map((target) => [target.name, target] as const);
    const stored = fields.map(
      (target) => [ownValue(storage.columns ?? {}, target.name) ?? target.name, target] as const,
    );
    this.#aliases = [...stored, ...own];
    this.#stated = new Map(Object.entries(stated).map(([heading, name]) => [foldHeading(heading), this.named(name)]));
  }

  /** Every heading that would be understood. */
  get names(): string[] {
    const names = [...this.#aliases.map(([name]) => name), ...this.#stated.keys()];
    return [...new Set([...names, ...names.map(withoutDots)])];
  }

  /** The exact name first, then any spelling of it. `vendor_rating` is `vendor.rating`, unless it is a field. */
  targetOf(heading: string): Target | undefined {
    const folded = foldHeading(heading);
    const exact = this.#stated.get(folded) ?? this.#aliases.find(([name]) => name === heading)?.[1];
    if (exact || folded === '') return exact;
    for (const fold of [foldHeading, (name: string) => withoutDots(foldHeading(name))]) {
      const [match, rival] = new Set(
        this.#aliases.flatMap(([name, target]) => (fold(name) === folded ? [target] : [])),
      );
      if (match && rival) {
        throw usageError(`The column "${heading}" may be ${match.name} or ${rival.name}. Say which with --column.`);
      }
      if (match) return match;
    }
    return undefined;
  }

  /** The target of each column of a table, and the fields that none is for. */
  match(headings: readonly string[], notify: Notify): { targets: (Target | undefined)[]; absentFields: Set<string> } {
    const targets = headings.map((heading) => this.targetOf(heading));
    for (const [index, target] of targets.entries()) {
      const first = targets.indexOf(target);
      if (!target || first === index) continue;
      throw usageError(
        `The columns "${headings[first] ?? ''}" and "${headings[index] ?? ''}" are both ${target.name}. Rename one.`,
      );
    }
    const absent = this.entity.fields
      .filter((field) => !targets.some((target) => target?.field === field))
      .map(({ name }) => name);
    if (absent.length === this.entity.fields.length) throw this.nothingMatches(headings);
    const unused = headings.filter((heading, index) => heading !== '' && !targets[index]);
    if (absent.length > 0) notify(`Fields without a column: ${someOf(absent)}.`);
    if (unused.length > 0) notify(`Columns that no field or rule reads: ${someOf(unused)}.`);
    if (absent.length > 0 && unused.length > 0) notify('To match the two, give --column "Heading=field".');
    return { targets, absentFields: new Set(absent) };
  }

  nothingMatches(headings: readonly string[]): Error {
    const fields = someOf(this.entity.fields.map(({ name }) => name));
    return usageError(
      `None of ${someOf(headings) || 'the columns'} is a field of ${this.entity.name}, which has ${fields}.`,
    );
  }

  /** Puts each of a row's values where the target at its place says. */
  assemblerOf(targets: readonly (Target | undefined)[]): Assemble {
    const placed = targets.flatMap((target, index) => (target ? [{ ...target, index }] : []));
    const [fields, facts] = [placed.filter(({ field }) => field), placed.filter(({ field }) => !field)];
    // V8 copies and reads a parsed object much faster than one that was built key by key.
    const blank = JSON.parse(JSON.stringify(Object.fromEntries(fields.map(({ name }) => [name, null])))) as Draft;
    return (values) => {
      const record = { ...blank };
      for (const { name, index } of fields) record[name] = this.optionFor(name, values[index]);
      return { record, context: facts.reduce((all, { path, index }) => withValue(all, path, values[index]), {}) };
    };
  }

  private optionFor(field: string, stored: Json | undefined): Json | undefined {
    const options = this.storage.values && ownValue(this.storage.values, field);
    if (!options) return stored;
    const optionOf = (value: Json): Json => (typeof value === 'string' ? (ownValue(options, value) ?? value) : value);
    return isJsonArray(stored) ? stored.map(optionOf) : stored && optionOf(stored);
  }

  private named(name: string): Target {
    const target = this.targets.find((one) => one.name === name);
    if (target) return target;
    const hint = didYouMean(
      name,
      this.targets.map((one) => one.name),
    );
    throw usageError(
      `--column: "${name}" is no field of ${this.entity.name}, and no rule reads it. ${hint ?? ''}`.trim(),
    );
  }
}

/** Each path in the context that a rule reads, and each object on the way there, which a JSON column may hold whole. */
function factTargetsOf({ rules }: EntityProgram): Target[] {
  const targets = new Map<string, Target>();
  for (const { root, segments, type } of rules.flatMap(({ fires }) => factsOf(fires.term))) {
    for (let length = 1; root === 'context' && length <= segments.length; length++) {
      const path = segments.slice(0, length);
      const name = path.join('.');
      const isUntyped = (targets.get(name)?.type ?? ANY).kind === 'any';
      if (isUntyped) targets.set(name, { name, path, type: length === segments.length ? type : ANY });
    }
  }
  return [...targets.values()];
}

function withoutDots(name: string): string {
  return name.replaceAll('.', '');
}

function withValue(object: JsonObject, [name = '', ...rest]: readonly string[], value: Json | undefined): JsonObject {
  const inner = ownValue(object, name);
  return { ...object, [name]: rest.length === 0 ? value : withValue(isJsonObject(inner) ? inner : {}, rest, value) };
}
