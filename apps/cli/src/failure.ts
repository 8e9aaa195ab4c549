import { print, printJson, type Line } from './shared/output.js';

export const EXIT = {
  /** The command ran, and its answer is no: a model with errors, a failed test, a refused change. */
  failure: 1,
  usage: 2,
  /** The server was not reached, failed, or did not accept the token. */
  server: 3,
  /** The model is no longer at the version that was named. */
  movedOn: 4,
} as const;

export interface FailureOptions extends ErrorOptions {
  readonly exit?: number;
  /** For `--json`. */
  readonly code?: string;
  readonly details?: unknown;
  /** What `details` says, for a person. */
  readonly explanation?: readonly Line[];
}

/** A failure whose message tells the user all there is to know. */
export class CommandError extends Error {
  override readonly name = 'CommandError';

  constructor(
    message: string,
    readonly options: FailureOptions = {},
  ) {
    super(message, options);
  }
}

export function usageError(message: string): CommandError {
  return new CommandError(message, { exit: EXIT.usage, code: 'BAD_USAGE' });
}

/** By name, since importing the classes would load their libraries for every command. */
const EXPECTED = new Map<string, FailureOptions>([
  ['BackupError', {}],
  ['EmbeddedPostgresError', {}],
  ['EngineFailure', { code: 'ENGINE_FAILURE' }],
  ['SettingsError', { exit: EXIT.usage, code: 'BAD_SETTINGS' }],
  ['StartError', {}],
]);

/** Prints one line for what the user can mend, and the stack for what is a bug. Gives the exit code. */
export function report(error: unknown, asJson: boolean): number {
  const failure = expected(error);
  if (!failure) console.error('bylaw: An unexpected error occurred.', error);
  const { message, options } = failure ?? new CommandError(String(error), { code: 'INTERNAL_ERROR' });
  const { exit = EXIT.failure, code = 'FAILED', details, explanation = [] } = options;
  if (asJson) printJson({ error: { code, message, details } });
  else if (failure) print([...explanation, ...`bylaw: ${message}`.split('\n')], process.stderr);
  return exit;
}

function expected(error: unknown): CommandError | undefined {
  if (error instanceof CommandError) return error;
  if (!(error instanceof Error && (EXPECTED.has(error.name) || 'syscall' in error))) return undefined;
  return new CommandError(error.message, EXPECTED.get(error.name));
}

/** For `.catch()`, on a library whose errors are all written for the user. */
export function blameCommand(cause: unknown): never {
  throw cause instanceof Error ? new CommandError(cause.message, { cause }) : cause;
}
