import { z } from 'zod';
import { isUpload, validate, type InputOf, type ResultOf, type Route, type ServiceName } from '#contracts';
import { Peers } from '#skeleton/runtime';
import { Repeated, WithStatus, WithStorable, type Call, type Handler } from './call.js';
import { BYLAW_ITSELF } from './service-tokens.js';

export interface Endpoint {
  readonly route: Route;
  readonly handle: (call: Call) => unknown;
}

export interface Outcome {
  readonly status: number;
  readonly result: unknown;
  readonly isRepeat?: boolean;
  readonly storable?: unknown;
}

interface RawInput {
  readonly params?: unknown;
  readonly query?: unknown;
  readonly body?: unknown;
}

const NO_PARAMETERS = z.strictObject({});

/** The routes that this process serves. As `Peers`, it calls them with no HTTP in between, and others `elsewhere`. */
export class Endpoints extends Peers {
  private readonly byOperation = new Map<string, Endpoint>();

  constructor(private readonly elsewhere: Peers) {
    super();
  }

  add<R extends Route>(route: R, handle: Handler<R>): void {
    this.byOperation.set(operationOf(route), { route, handle });
  }

  all(): Endpoint[] {
    return [...this.byOperation.values()];
  }

  serves(route: Route): boolean {
    return this.byOperation.has(operationOf(route));
  }

  has(service: ServiceName): boolean {
    return this.elsewhere.has(service) || this.all().some(({ route }) => route.service === service);
  }

  async call<R extends Route>(route: R, input: InputOf<R>): Promise<ResultOf<R>> {
    const endpoint = this.byOperation.get(operationOf(route));
    if (!endpoint) return this.elsewhere.call(route, input);
    const call = { principal: BYLAW_ITSELF, requestId: 'internal', ...parseInput(route, input as RawInput) };
    return (await invoke(endpoint, call)).result as ResultOf<R>;
  }
}

export function parseInput(route: Route, { params, query, body }: RawInput): Required<RawInput> {
  return {
    params: route.params ? validate(route.params, params, 'path') : params,
    query: route.access === 'open' ? {} : validate(route.query ?? NO_PARAMETERS, query ?? {}, 'query'),
    body: route.body && !(route.orText && isUpload(body)) ? validate(route.body, body, 'body') : body,
  };
}

export async function invoke({ route, handle }: Endpoint, call: Call): Promise<Outcome> {
  const reply = await handle(call);
  const status = route.statuses?.[0] ?? 200;
  if (reply instanceof Repeated) return { status, result: reply.result, isRepeat: true };
  if (reply instanceof WithStorable) return { status, result: reply.result, storable: reply.storable };
  return reply instanceof WithStatus ? reply : { status, result: reply };
}

function operationOf({ method, path }: Route): string {
  return `${method} ${path}`;
}
