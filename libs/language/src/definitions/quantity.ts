import { decimalToJson, narrowed, parseDecimal } from '../expression/values/decimal.js';
import type { EntityDefinition } from '../format/entity.js';
import type { ValueDefinition } from '../format/field.js';
import { isValueDefinition } from '../format/field.js';
import { isJsonArray, isJsonObject, type Json, type JsonObject } from '../json.js';
import { convertExactly, describeUnit, type Units } from './units.js';

export interface Quantity {
  readonly value: number | string;
  readonly unit: string;
}

/** An instance writes a quantity as `{value, unit}`. */
export function quantityOf(written: Json | undefined): Quantity | undefined {
  if (!isJsonObject(written) || Object.keys(written).length !== 2) return undefined;
  const { value, unit } = written;
  const isNumber = typeof value === 'number' || (typeof value === 'string' && parseDecimal(value) !== undefined);
  return isNumber && typeof unit === 'string' ? { value, unit } : undefined;
}

/** An instance's values as a record of its entity: defaults filled in, and each quantity in the unit of its field. */
export function recordOf(
  values: JsonObject,
  { fields }: EntityDefinition,
  units: Units,
  refuse?: (field: string, message: string) => void,
): JsonObject {
  const settled = (name: string, value: Json, { constraints, of }: ValueDefinition): Json => {
    if (isJsonArray(value) && of && isValueDefinition(of)) return value.map((item) => settled(name, item, of));
    const quantity = quantityOf(value);
    if (!quantity || constraints?.unit === undefined) return value;
    const [from, to] = [units.get(quantity.unit), units.get(constraints.unit)];
    const amount = from.base === to.base && convertExactly(String(quantity.value).replace('+', ''), from, to);
    if (amount) return decimalToJson(narrowed(amount));
    const cause =
      amount === false ? `${describeUnit(from)} does not convert to it` : 'this amount has no exact value in it';
    refuse?.(name, `"${name}" is measured in ${describeUnit(to)}, and ${cause}.`);
    return quantity.value;
  };
  const declared = Object.entries(fields).map(([name, field]): [string, Json] => [
    name,
    settled(name, (Object.hasOwn(values, name) ? values[name] : field.default) ?? null, field),
  ]);
  return { ...values, ...Object.fromEntries(declared) };
}
