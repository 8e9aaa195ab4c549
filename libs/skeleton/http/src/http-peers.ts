import { BylawClient, BylawError, BylawUnreachableError } from '#client';
import {
  Refusal,
  REFUSAL_STATUS,
  type InputOf,
  type RefusalCode,
  type ResultOf,
  type Route,
  type ServiceName,
} from '#contracts';
import { Peers, type SpanOptions, type Tracer } from '#skeleton/runtime';
import { unreachable, type Directory } from './replicas.js';
import type { ServiceTokens } from './service-tokens.js';

/** Calls the services of other processes, on one replica after another until one answers. */
export class HttpPeers extends Peers {
  constructor(
    private readonly directory: Directory,
    private readonly tokens: ServiceTokens,
    private readonly tracer: Tracer,
  ) {
    super();
  }

  has(service: ServiceName): boolean {
    return this.directory.services.has(service);
  }

  call<R extends Route>(route: R, input: InputOf<R>): Promise<ResultOf<R>> {
    return this.tracer.step(...callSpan(route), () => this.ask(route, input));
  }

  private async ask<R extends Route>(route: R, input: InputOf<R>): Promise<ResultOf<R>> {
    const replicas = this.directory.replicasOf(route.service);
    const headers = { ...this.tracer.current(), authorization: await this.tokens.issue() };
    // One key for all replicas, so that a change is made once whichever of them heard of it.
    const options = { idempotencyKey: crypto.randomUUID(), headers };
    let failure: unknown;
    for (const url of replicas.inTurn()) {
      try {
        const client = new BylawClient({ url, retries: 0 });
        return (await client.call<Route>(route, input, options)) as ResultOf<R>;
      } catch (error) {
        if (error instanceof BylawError) throw refusalOf(route.service, error);
        if (!(error instanceof BylawUnreachableError)) throw error;
        replicas.suspect(url);
        failure = error.cause;
      }
    }
    throw failure instanceof BylawError ? refusalOf(route.service, failure) : unreachable(route.service, failure);
  }
}

/** The name and options of the span of a call to another service. */
export function callSpan({ service, method, path }: Route): [string, SpanOptions] {
  const attributes = { 'peer.service': service, 'http.request.method': method, 'url.template': path };
  return [`${method} ${path}`, { kind: 'client', attributes }];
}

function refusalOf(service: ServiceName, cause: BylawError): Refusal {
  const { code, message, details, retryAfter } = cause;
  // Passed on as it is, this would tell a user that their own token is bad.
  if (code === 'UNAUTHENTICATED') {
    const advice = 'Services need the same BYLAW_SERVICE_SECRET, and clocks that agree.';
    return new Refusal('UNAVAILABLE', `The ${service} service does not accept this one. ${advice}`, { cause });
  }
  return isRefusalCode(code) ? new Refusal(code, message, { details, retryAfter }) : unreachable(service, cause);
}

function isRefusalCode(code: string): code is RefusalCode {
  return Object.hasOwn(REFUSAL_STATUS, code);
}
