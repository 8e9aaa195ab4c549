import { Refusal } from '#contracts';

/** A 409 whose cause a program can tell by the code of its detail. */
export function conflict(code: string, message: string, field?: string): Refusal {
  return new Refusal('CONFLICT', message, { details: [{ field, code, message }] });
}
