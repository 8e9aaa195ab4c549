/** Schemas that take each unambiguous way of writing a value, and give the one that answers use. */
import { z } from 'zod';

const folded = (name: string): string => name.toLowerCase().replace(/[\s_-]/g, '');

/** One of some names, whatever its case and separators: `api-reference` is `API_REFERENCE`. */
export function choiceOf<const Name extends string>(
  names: readonly Name[],
  synonyms: Readonly<Record<string, NoInfer<Name>>> = {},
): z.ZodType<Name, string> {
  const known = new Map([...names.map((name) => [folded(name), name] as const), ...Object.entries(synonyms)]);
  return z.preprocess((given) => (typeof given === 'string' && known.get(folded(given))) || given, z.enum(names));
}

const MOMENT = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d)(:\d\d(?:\.\d+)?)? ?(?:Z|([+-]\d\d):?(\d\d)))?$/;

function asInstant(given: string): string {
  const [, day, time = '00:00', seconds = ':00', hours, minutes = ''] =
    (typeof given === 'string' && MOMENT.exec(given)) || [];
  return day === undefined ? given : `${day}T${time}${seconds}${hours === undefined ? 'Z' : `${hours}:${minutes}`}`;
}

/** An instant, also without seconds or as Git prints it, or a day, which begins in UTC. A time needs its zone. */
export const momentSchema: z.ZodType<string, string> = z.preprocess(
  asInstant,
  z.iso.datetime({
    offset: true,
    error: 'Expected a date such as 2026-01-31, or an instant such as 2026-01-31T09:00:00Z',
  }),
);

function withoutNulls(given: unknown): unknown {
  if (typeof given !== 'object' || given === null || Array.isArray(given)) return given;
  return Object.fromEntries(Object.entries(given).filter(([, value]) => value !== null));
}

/** Many clients write a member that they leave unset as null. */
export function nullIsAbsent<Output, Input>(schema: z.ZodType<Output, Input>): z.ZodType<Output, Input> {
  return z.preprocess<unknown, z.ZodType<Output>, Input>(withoutNulls, schema);
}
