import { LIMITS } from '#contracts';
import {
  touchesSecret,
  type Computed,
  type Explanation,
  type Json,
  type Place,
  type Read,
  type Secret,
} from '#language';
import { shortened } from './shorten.js';

/** A value and where it was read, so that it can be kept from those who may not see it. Unknown has no `value`. */
export interface Quote {
  readonly read: Read;
  /** Where it lies in an item: `lines[2].price`, for the read `lines.price`. Or what a computed value is called. */
  readonly path?: string;
  /** For a computed value: all that it was made from. If any of it is a secret, so is the whole value. */
  readonly places?: readonly (Read | Place)[];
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

/** No secret lies there, so `places` alone says who may see a computed value. */
const NOWHERE: Read = { source: 'action', segments: [] };

export function computedQuoteOf(
  { label, value, places }: Omit<Computed, 'value'> & Pick<Quote, 'value'>,
  room?: number,
): Quote {
  return quoteOf({ read: NOWHERE, path: label, places, value }, room);
}

export function quotesOf({ because, computed }: Explanation): Quote[] {
  return [
    ...because.map(({ read, value }) => quoteOf({ read, value })),
    ...computed.map((one) => computedQuoteOf(one)),
  ];
}

export function quotesSecret({ read, places }: Quote, secrets: readonly Secret[]): boolean {
  return (places ?? [read]).some((place) => touchesSecret(place, secrets));
}
