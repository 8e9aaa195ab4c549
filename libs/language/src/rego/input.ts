import type { Layout } from '../expression/run/layout.js';
import type { Decimal } from '../expression/values/decimal.js';
import { Frame, isMembers, isValues, Tagged, type Value } from '../expression/values/value.js';

/** Makes the values of Rego's input, as text or in an engine's own form. */
export interface InputBuilder<Built> {
  scalar(value: null | boolean | string | Decimal): Built;
  array(items: readonly Built[]): Built;
  /** A member without a value is left out. Objects of one kind come with the same array of `keys`. */
  object(keys: readonly string[], values: readonly (Built | undefined)[]): Built;
}

export type Input = <Built>(builder: InputBuilder<Built>) => Built;

/** Text, since a decimal may have more digits than a JS number. */
export const AS_JSON: InputBuilder<string> = {
  scalar: (value) => (typeof value === 'string' ? JSON.stringify(value) : String(value)),
  array: (items) => `[${items.join()}]`,
  object: (keys, values) =>
    `{${values.flatMap((value, index) => (value === undefined ? [] : `${JSON.stringify(keys[index])}:${value}`)).join()}}`,
};

type FrameWriter = <Built>(frame: Frame, builder: InputBuilder<Built>) => Built;

/** Writes the facts that a layout reads as an object. One that is unknown is left out. */
export function writerOf({ slots }: Layout): FrameWriter {
  const keys = slots.map(({ name }) => name);
  const members = slots.map(({ read, items }) => ({ read, writeItem: writerOf(items) }));
  return <Built>({ facts, item }: Frame, builder: InputBuilder<Built>): Built => {
    const values = new Array<Built | undefined>(members.length);
    let index = 0;
    for (const { read, writeItem } of members) {
      const value = read(facts, item);
      values[index++] = value === undefined ? undefined : written(value, builder, writeItem);
    }
    return builder.object(keys, values);
  };
}

function written<Built>(value: Exclude<Value, undefined>, builder: InputBuilder<Built>, writeItem: FrameWriter): Built {
  if (typeof value !== 'object' || value === null) return builder.scalar(value);
  if (value instanceof Frame) return writeItem(value, builder);
  if (value instanceof Tagged) return builder.array([builder.scalar(value.tag), builder.scalar(value.content)]);
  if (isValues(value)) return builder.array(value.map((item) => written(item ?? null, builder, writeItem)));
  if (!isMembers(value)) return builder.scalar(value);
  const members = [...value.values()].map((one) => (one === undefined ? undefined : written(one, builder, writeItem)));
  return builder.object([...value.keys()], members);
}
