import type { z } from 'zod';
import { Refusal, type RefusalDetail } from './refusal.js';

const MOST_DETAILS = 50;

/** Parses `value`, or refuses it with every fault named. `where` stands in for the name of the value as a whole. */
export function validate<Output>(schema: z.ZodType<Output>, value: unknown, where: string): Output {
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  // Asking for the offending values slows every parse, so only a failed one is repeated with them.
  const { issues } = schema.safeParse(value, { reportInput: true }).error ?? result.error;
  const details = issues.flatMap((issue) => detailsOf(issue, where)).slice(0, MOST_DETAILS);
  const summary = details.slice(0, 3).map(({ message }) => message);
  throw new Refusal('VALIDATION_ERROR', `Invalid input: ${summary.join('; ')}`, { details });
}

function detailsOf(issue: z.core.$ZodIssue, where: string): RefusalDetail[] {
  const path = issue.path.map(String);
  if (issue.code === 'unrecognized_keys') {
    return issue.keys.map((key) => {
      const field = [...path, key].join('.');
      return { field, code: 'UNKNOWN_KEY', message: `${field} is not known in the ${where}` };
    });
  }
  const field = path.join('.') || where;
  if (issue.input === undefined && (issue.code === 'invalid_type' || issue.code === 'invalid_value')) {
    return [{ field, code: 'REQUIRED', message: `${field} is required` }];
  }
  const code = issue.code === 'custom' ? 'INVALID_VALUE' : issue.code.toUpperCase();
  return [{ field, code, message: `${field}: ${issue.message.replace(/^Invalid input: /, '')}` }];
}
