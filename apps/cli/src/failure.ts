export const EXIT = { failure: 1, usage: 2 } as const;

/** A failure whose message tells the user all there is to know. */
export class CommandError extends Error {
  override readonly name = 'CommandError';
}

/** By name, since importing the classes would load their libraries for every command. */
const EXPECTED = new Map<string, number>([
  ['CommandError', EXIT.failure],
  ['EmbeddedPostgresError', EXIT.failure],
  ['SettingsError', EXIT.usage],
]);

/** Prints one line for what the user can mend, and the stack for what is a bug. Gives the exit code. */
export function report(error: unknown): number {
  if (error instanceof Error && (EXPECTED.has(error.name) || 'syscall' in error)) {
    console.error(`bylaw: ${error.message}`);
    return EXPECTED.get(error.name) ?? EXIT.failure;
  }
  console.error('bylaw: An unexpected error occurred.', error);
  return EXIT.failure;
}

/** For `.catch()`, on a library whose errors are all written for the user. */
export function blameCommand(cause: unknown): never {
  throw cause instanceof Error ? new CommandError(cause.message, { cause }) : cause;
}
