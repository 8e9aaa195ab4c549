import { SetMetadata } from '@nestjs/common';
import type { z } from 'zod';
import type { DeferredOf, Download, Principal, QueryOf, ResultOf, Route, Upload } from '#contracts';

export interface IdempotencyKey {
  readonly client: string;
  readonly key: string;
  /** A SHA-256 of the method, URL and body: what makes two requests the same. */
  readonly fingerprint: string;
}

/** A request that has passed the checks of its route. */
export interface Call<R extends Route = Route> {
  readonly principal: Principal;
  readonly requestId: string;
  readonly params: R extends { params: infer Schema } ? z.output<Schema> : unknown;
  readonly query: QueryOf<R>;
  readonly body: R extends { body: infer Schema }
    ? z.output<Schema> | (R extends { orText: object } ? Upload : never)
    : R extends { upload: object }
      ? Upload
      : unknown;
  readonly accept?: string | undefined;
  readonly idempotency?: IdempotencyKey | undefined;
}

/** A result with a status other than the route's usual one. */
export class WithStatus<Result> {
  constructor(
    readonly status: number,
    readonly result: Result,
  ) {}
}

/** The answer that an earlier request with the same idempotency key got. */
export class Repeated<Result> {
  constructor(readonly result: Result) {}
}

/** A result that holds what must not be stored. A repeat of the request gets `storable` in its place. */
export class WithStorable<Result> {
  constructor(
    readonly result: Result,
    readonly storable: Result,
  ) {}
}

/** A resource in one of the other media types that its route offers. */
export class AsFile {
  constructor(readonly download: Download) {}
}

export type Reply<R extends Route> =
  | ResultOf<R>
  | WithStatus<ResultOf<R> | DeferredOf<R>>
  | Repeated<ResultOf<R>>
  | WithStorable<ResultOf<R>>
  | (R['answer'] extends { orFile: object } ? AsFile : never);

export type Handler<R extends Route = Route> = (call: Call<R>) => Promise<Reply<R>> | Reply<R>;

export const SERVED_ROUTE = Symbol('served route');

/** Marks a controller's method as the handler of a route, and holds it to that route's types. */
export function Serves<R extends Route>(route: R) {
  return <Method extends Handler<R>>(
    controller: object,
    name: string,
    descriptor: TypedPropertyDescriptor<Method>,
  ): void => {
    SetMetadata(SERVED_ROUTE, route)(controller, name, descriptor);
  };
}
