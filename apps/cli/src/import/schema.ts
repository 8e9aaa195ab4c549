import { didYouMean, type FieldType } from '#language';
import { usageError } from '../failure.js';

/** What a database or an API says of its records, in terms that every such source shares. */
export interface SchemaEntity {
  readonly name: string;
  /** As SQL writes it. */
  readonly table?: string;
  readonly description?: string;
  /** The primary key, where it is one field. */
  readonly key?: string;
  readonly fields: readonly SchemaField[];
  readonly notes: readonly string[];
}

export interface SchemaField extends SchemaValue {
  readonly name: string;
  readonly column?: string;
  readonly description?: string;
  readonly references?: { readonly entity: string; readonly field: string };
  /** Where the source says so. Otherwise the name decides. */
  readonly isSecret?: boolean;
  /** The option that each stored value stands for, where they differ. */
  readonly storedValues?: Readonly<Record<string, string>>;
}

export interface SchemaValue {
  /** `json` is any value at all. */
  readonly type: Exclude<FieldType, 'select' | 'fk' | 'file' | 'workflow_state'>;
  /** A writer must give it, and not as null. */
  readonly required?: boolean;
  readonly options?: readonly (string | number)[];
  readonly limits?: Limits;
  readonly of?: SchemaValue;
  /** Makes it an object. */
  readonly members?: readonly SchemaField[];
}

export const LOWER_BOUNDS = ['min', 'exclusive_min', 'min_length', 'min_items'] as const;
export const UPPER_BOUNDS = ['max', 'exclusive_max', 'max_length', 'max_items'] as const;
export type Bound = (typeof LOWER_BOUNDS | typeof UPPER_BOUNDS)[number];

export interface Limits extends Readonly<Partial<Record<Bound, number>>> {
  readonly format?: 'uuid';
  /** The regular expression itself. */
  readonly pattern?: string;
}

export const ANYTHING: SchemaValue = { type: 'json' };

export type Narrowing = Pick<SchemaValue, 'required' | 'options' | 'limits'>;

/** A value that must also meet further demands. */
export function narrowed<Value extends SchemaValue>(value: Value, further: Narrowing): Value {
  const limits = { ...further.limits, ...value.limits };
  for (const [bounds, tighter] of [
    [LOWER_BOUNDS, Math.max],
    [UPPER_BOUNDS, Math.min],
  ] as const) {
    for (const bound of bounds) {
      const [one, other] = [value.limits?.[bound], further.limits?.[bound]];
      if ((one ?? other) !== undefined) limits[bound] = tighter(...[one, other].filter((limit) => limit !== undefined));
    }
  }
  const options = value.options?.filter((option) => further.options?.includes(option) ?? true) ?? further.options;
  return { ...value, required: value.required === true || further.required, options, limits };
}

/** Those that `--table` names, by any of their names; without it, those that are wanted by default. */
export function chosen<Item>(
  items: readonly Item[],
  wanted: readonly string[] | undefined,
  namesOf: (item: Item) => readonly string[],
  byDefault: (item: Item) => boolean = () => true,
): Item[] {
  if (!wanted) return items.filter(byDefault);
  const known = items.flatMap(namesOf);
  const missing = wanted.find((name) => !known.includes(name));
  if (missing !== undefined)
    throw usageError(`The source has no "${missing}". ${didYouMean(missing, known) ?? ''}`.trim());
  return items.filter((item) => namesOf(item).some((name) => wanted.includes(name)));
}
