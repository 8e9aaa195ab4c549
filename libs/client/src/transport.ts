import { fromWire, type InputOf, type Route } from '#contracts';
import { badAnswer, errorOf, fileOf, proposedError, resultOf, type Received } from './answer.js';
import { Deadline, pause } from './deadline.js';
import { BylawError, BylawUnreachableError } from './errors.js';
import { operationOf, type Operation } from './request.js';

type HeaderValues = Readonly<Record<string, string>>;

interface Patience {
  /** For each attempt, and for each chunk of a download. 10 seconds by default. */
  readonly timeoutMs?: number;
  /** Further attempts after no answer, 429, 502, 503 or 504. 2 by default. */
  readonly retries?: number;
  /** The longest wait between attempts. A longer `Retry-After` ends the call. 5 seconds by default. */
  readonly maxRetryDelayMs?: number;
}

export interface TransportOptions extends Patience {
  /** Such as `http://127.0.0.1:8000`. */
  readonly url: string;
  /** A function is asked before each attempt, so it can renew the token. */
  readonly token?: string | (() => string | undefined | Promise<string | undefined>);
  /** More headers for each attempt, such as `traceparent`. */
  readonly headers?: () => HeaderValues | Promise<HeaderValues>;
  readonly fetch?: (url: string, init: RequestInit) => Promise<Response>;
}

export interface CallOptions extends Patience {
  readonly signal?: AbortSignal;
  /** A new one by default. Give your own to repeat an operation safely after a restart. */
  readonly idempotencyKey?: string;
  readonly headers?: HeaderValues;
}

export interface Exchange<Result> {
  readonly status: number;
  readonly headers: Headers;
  readonly result: Result;
}

/** A route that needs no input may be called without. */
export type CallArguments<R extends Route> =
  object extends InputOf<R> ? [input?: InputOf<R>, options?: CallOptions] : [input: InputOf<R>, options?: CallOptions];

type Attempt =
  | { readonly kind: 'done'; readonly exchange: Exchange<unknown> }
  /** Bylaw is there, so this must never pass for an outage. */
  | { readonly kind: 'answered'; readonly error: BylawError }
  | { readonly kind: 'absent'; readonly error: unknown };

const OUTAGE_STATUSES = [502, 503, 504];
const FIRST_BACK_OFF_MS = 100;

/** Calls any route of the API. Every route is safe to repeat: it changes nothing, or it takes an idempotency key. */
export class Transport {
  readonly url: string;

  constructor(private readonly transport: TransportOptions) {
    if (!/^https?:\/\//i.test(transport.url) || !URL.canParse(transport.url)) {
      throw new TypeError(`Bylaw's URL must look like http://127.0.0.1:8000, not ${JSON.stringify(transport.url)}.`);
    }
    this.url = transport.url.replace(/\/+$/, '');
  }

  async call<R extends Route>(route: R, ...rest: CallArguments<R>): Promise<Received<R>> {
    return (await this.exchange(route, ...rest)).result;
  }

  /** As `call`, with the status and headers of the answer. */
  async exchange<R extends Route>(
    route: R,
    ...[input, options = {}]: CallArguments<R>
  ): Promise<Exchange<Received<R>>> {
    const operation = operationOf(this.url, route, input ?? {}, options.idempotencyKey);
    const retries = options.retries ?? this.transport.retries ?? 2;
    const longestDelay = options.maxRetryDelayMs ?? this.transport.maxRetryDelayMs ?? 5000;
    let answered: BylawError | undefined;
    for (let failures = 0; ; failures++) {
      const attempt = await this.attempt(route, operation, options);
      if (attempt.kind === 'done') return attempt.exchange as Exchange<Received<R>>;
      options.signal?.throwIfAborted();
      if (attempt.kind === 'answered') answered = attempt.error;
      const asked = attempt.error instanceof BylawError ? (attempt.error.retryAfter ?? 0) * 1000 : 0;
      if (!(failures < retries) || asked > longestDelay) {
        throw answered ?? new BylawUnreachableError(this.url, attempt.error);
      }
      const backOff = FIRST_BACK_OFF_MS * 2 ** failures * (0.5 + Math.random());
      await pause(Math.min(asked + backOff, longestDelay), options.signal);
    }
  }

  /** Throws what another attempt would not mend. */
  private async attempt(route: Route, operation: Operation, options: CallOptions): Promise<Attempt> {
    const { url, method, body } = operation;
    const headers = await this.headersFor(operation, options);
    const deadline = new Deadline(options.timeoutMs ?? this.transport.timeoutMs ?? 10_000, options.signal);
    const send = this.transport.fetch ?? fetch;
    let response: Response | undefined;
    let text = '';
    try {
      response = await deadline.during(async () => {
        // A redirect would turn a POST into a GET, whose answer is about something else.
        response = await send(url, { method, headers, body, redirect: 'manual', signal: deadline.signal });
        if (!response.ok || route.answer.kind !== 'file') text = await response.text();
        return response;
      });
    } catch (error) {
      if (!response || OUTAGE_STATUSES.includes(response.status)) return { kind: 'absent', error };
      return { kind: 'answered', error: badAnswer(response, 'it broke off', error) };
    }
    const { status } = response;
    if (OUTAGE_STATUSES.includes(status)) return { kind: 'absent', error: errorOf(response, text) };
    if (status === 429) return { kind: 'answered', error: errorOf(response, text) };
    if (!response.ok) throw errorOf(response, text);
    if (status === 202 && route.deferred) throw proposedError(route.deferred, response, text);
    const result =
      route.answer.kind === 'file'
        ? fileOf(response, deadline.chunksOf(response.body))
        : fromWire(route, resultOf(route.answer, response, text));
    return { kind: 'done', exchange: { status, headers: response.headers, result } };
  }

  private async headersFor(operation: Operation, options: CallOptions): Promise<Headers> {
    const { token } = this.transport;
    const bearer = typeof token === 'function' ? await token() : token;
    const headers = new Headers(operation.headers);
    if (bearer) headers.set('authorization', `Bearer ${bearer}`);
    const extra = { ...(await this.transport.headers?.()), ...options.headers };
    for (const [name, value] of Object.entries(extra)) headers.set(name, value);
    return headers;
  }
}
