import { z } from 'zod';

export const number = (): z.ZodCoercedNumber => z.coerce.number({ error: 'must be a number' });
export const secret = (): z.ZodString =>
  z.string().refine((text) => Buffer.byteLength(text) >= 32, 'must be at least 32 bytes long');
export const url = (protocol: RegExp, example: string): z.ZodURL =>
  z.url({ protocol, error: `must be a URL such as ${example}` });
export const endpoint = (example: string): z.ZodURL =>
  url(/^https?$/, example).refine(
    (given) => !/^[^/]*\/\/[^/?#]*@/.test(given),
    'must not hold a user name or a password',
  );
export const flag = (): z.ZodType<boolean, string> => z.stringbool({ error: 'must be true or false, or on or off' });
export const list = (isItem: (item: string) => boolean, example: string): z.ZodType<string[], string> =>
  z
    .string()
    .transform((text) => text.split(',').map((item) => item.trim()))
    .refine((items) => items.every(isItem), `must be a list such as ${example}`);

export type Values<Shape extends z.ZodRawShape> = Readonly<z.output<z.ZodObject<Shape>>>;

/** What a subject uses to check its settings against each other. */
export interface CrossCheck<Shape extends z.ZodRawShape, Name = keyof Shape> {
  readonly settings: Values<Shape>;
  /** `given` is of no use, or not safe, without the others. */
  readonly needs: (given: Name, ...companions: Name[]) => void;
  readonly refuse: (name: Name, message: string) => void;
}
