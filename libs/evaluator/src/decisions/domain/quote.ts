import { LIMITS } from '#contracts';
import type { Json, Read } from '#language';
import { shortened } from './shorten.js';

/** A value and where it was read, so that it can be kept from those who may not see it. Unknown has no `value`. */
export interface Quote {
  readonly read: Read;
  /** Where it lies in an item: `lines[2].price`, for the read `lines.price`. */
  readonly path?: string;
  readonly value?: Json;
  readonly truncated?: true;
}

export type Wording = readonly (string | Quote)[];

/** A finding may have a hundred items, so each gets less room. */
export const ROOM_IN_ITEM = LIMITS.quotedValue / 5;

export function quoteOf(whole: Quote, room: number = LIMITS.quotedValue): Quote {
  const value = whole.value === undefined ? undefined : shortened(whole.value, room);
  return value === undefined ? whole : { ...whole, value, truncated: true };
}
