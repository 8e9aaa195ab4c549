import { isJsonArray, isJsonObject, scaleOf, type Json } from '#language';

/** Printing a fraction takes ten times as long as counting the places of a short one, such as a price. */
function digitsIn(number: number): number {
  const scale = scaleOf(number);
  // The scale has as many digits as the point and the places together.
  return scale > 1 && scale <= 10_000
    ? String(Math.trunc(number)).length + String(scale).length
    : String(number).length;
}

/** What is left of `room` after the value's JSON, roughly. It stops counting below zero. */
function roomAfter(value: Json | undefined, room: number): number {
  if (typeof value === 'string') return room - value.length - 2;
  let left = room - 2;
  if (isJsonArray(value)) {
    for (const item of value) if ((left = roomAfter(item, left - 1)) < 0) break;
  } else if (isJsonObject(value)) {
    for (const key in value) if ((left = roomAfter(value[key], left - key.length - 4)) < 0) break;
  } else return room - (typeof value === 'number' ? digitsIn(value) : String(value).length);
  return left;
}

export function fitsIn(value: Json | undefined, room: number): boolean {
  return roomAfter(value, room) >= 0;
}

/** The beginning of a value that takes more than `room` characters; nothing, if it fits. */
export function shortened(value: Json, room: number): Json | undefined {
  if (fitsIn(value, room)) return undefined;
  if (typeof value === 'string') return value.slice(0, room).replace(/[\ud800-\udbff]$/, '');
  // Items and members are kept whole or not at all, since a mask may yet be put on one.
  let left = room;
  if (isJsonArray(value)) {
    const end = value.findIndex((item) => (left = roomAfter(item, left - 1)) < 0);
    return value.slice(0, end);
  }
  const fitting = Object.entries(value ?? {}).filter(([key, member]: [string, Json | undefined]) => {
    const after = roomAfter(member, left - key.length - 4);
    if (after >= 0) left = after;
    return after >= 0;
  });
  return Object.fromEntries(fitting);
}
