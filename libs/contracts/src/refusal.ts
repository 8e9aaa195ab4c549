/** Why a request is refused, and the HTTP status that says so on the wire. */
export const REFUSAL_STATUS = {
  VALIDATION_ERROR: 400,
  UNAUTHENTICATED: 401,
  FORBIDDEN: 403,
  NOT_FOUND: 404,
  METHOD_NOT_ALLOWED: 405,
  CONFLICT: 409,
  PAYLOAD_TOO_LARGE: 413,
  UNSUPPORTED_MEDIA_TYPE: 415,
  UNPROCESSABLE: 422,
  RATE_LIMITED: 429,
  INTERNAL_ERROR: 500,
  UNAVAILABLE: 503,
} as const;

export type RefusalCode = keyof typeof REFUSAL_STATUS;

export interface RefusalDetail {
  readonly field?: string;
  readonly code: string;
  readonly message: string;
}

export interface RefusalOptions extends ErrorOptions {
  readonly details?: readonly RefusalDetail[];
  /** Seconds after which the same request may succeed. */
  readonly retryAfter?: number;
}

/** An error whose message is meant for the caller. Any other error is a fault of ours, and stays in the log. */
export class Refusal extends Error {
  override readonly name: string = 'Refusal';
  readonly details: readonly RefusalDetail[];
  readonly retryAfter: number | undefined;

  constructor(
    readonly code: RefusalCode,
    message: string,
    options: RefusalOptions = {},
  ) {
    super(message, options);
    this.details = options.details ?? [];
    this.retryAfter = options.retryAfter;
  }
}

/** A refusal as plain data, to be stored or to travel inside an answer. */
export function refusalData({ code, message, details }: Refusal): Pick<Refusal, 'code' | 'message' | 'details'> {
  return { code, message, details };
}

export function refusalFrom({ code, message, details }: RefusalOptions & Pick<Refusal, 'code' | 'message'>): Refusal {
  return new Refusal(code, message, { details });
}

export function invalid(field: string, code: string, message: string): Refusal {
  return new Refusal('VALIDATION_ERROR', message, { details: [{ field, code, message }] });
}

export function notFound(kind: string, id: string | number, suggestion?: string): Refusal {
  return new Refusal('NOT_FOUND', `There is no ${kind} ${JSON.stringify(id)}.${suggestion ? ` ${suggestion}` : ''}`);
}

export function tooLarge(limitBytes: number): Refusal {
  return new Refusal('PAYLOAD_TOO_LARGE', `The body is larger than this route's limit of ${limitBytes / 2 ** 20} MiB.`);
}

export function reusedKey(key: string): Refusal {
  const message = `The idempotency key ${JSON.stringify(key)} was used before, for another request.`;
  return new Refusal('CONFLICT', message, { details: [{ field: 'X-Idempotency-Key', code: 'KEY_REUSED', message }] });
}
