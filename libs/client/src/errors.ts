import type { RefusalDetail } from '#contracts';

/** A diagnostic of a refused change also has `file`, `line`, `column` and so on. */
export type ErrorDetail = RefusalDetail & Readonly<Record<string, unknown>>;

interface ErrorFacts extends ErrorOptions {
  readonly status: number;
  readonly code: string;
  readonly details?: readonly ErrorDetail[];
  readonly requestId?: string;
  readonly retryAfter?: number;
}

/** The server answered, and not with what was asked for. The code is `BAD_ANSWER` if it did not speak Bylaw's API. */
export class BylawError extends Error {
  override readonly name: string = 'BylawError';
  readonly status: number;
  readonly code: string;
  readonly details: readonly ErrorDetail[];
  readonly requestId: string | undefined;
  /** In seconds. */
  readonly retryAfter: number | undefined;

  constructor(message: string, facts: ErrorFacts) {
    super(message, facts);
    this.status = facts.status;
    this.code = facts.code;
    this.details = facts.details ?? [];
    this.requestId = facts.requestId;
    this.retryAfter = facts.retryAfter;
  }
}

/** No attempt got an answer in time, other than 502, 503 or 504. Such an answer is the `cause`, as a `BylawError`. */
export class BylawUnreachableError extends Error {
  override readonly name = 'BylawUnreachableError';

  constructor(
    readonly url: string,
    cause: unknown,
  ) {
    super(`Bylaw cannot be reached at ${url}: ${reasonOf(cause)}`, { cause });
  }
}

/** `fetch` says only "fetch failed", and keeps the reason one or two causes down. */
function reasonOf(error: unknown): string {
  if (typeof error !== 'object' || error === null) return String(error);
  if ('cause' in error && error.cause) return reasonOf(error.cause);
  if ('message' in error && typeof error.message === 'string' && error.message) return error.message;
  return 'code' in error ? String(error.code) : 'no reason given';
}
