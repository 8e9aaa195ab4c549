import type { z } from 'zod';
import type { PlatformRole } from './access.js';

export const SERVICES = ['registry', 'evaluator', 'documentation', 'analytics', 'gateway'] as const;
export type ServiceName = (typeof SERVICES)[number];

/**
 * What a route answers with. `resource` and `page` travel in the envelope of the REST conventions.
 * `orFile` lists the media types in which a caller may ask for a resource instead.
 */
export type Answer =
  | { readonly kind: 'bare'; readonly schema: z.ZodType }
  | {
      readonly kind: 'resource';
      readonly type: string;
      readonly schema: z.ZodType;
      readonly orFile?: readonly string[];
    }
  | { readonly kind: 'page'; readonly type: string; readonly schema: z.ZodType }
  | { readonly kind: 'file'; readonly mediaTypes: readonly string[] }
  | { readonly kind: 'nothing' };

/** One operation. Routing, access, validation, types and the OpenAPI document all come from this. */
export interface Route {
  readonly service: ServiceName;
  readonly method: 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE';
  readonly path: string;
  readonly summary: string;
  readonly description?: string;
  /** `peer` routes are for Bylaw's own services. A list of roles asks for any one of them. */
  readonly access: 'open' | 'token' | 'peer' | readonly PlatformRole[];
  readonly params?: z.ZodType;
  readonly query?: z.ZodType;
  /** A JSON body. */
  readonly body?: z.ZodType;
  /** Media types of text that may be sent in place of that JSON. The handler gets it as an `Upload`. */
  readonly orText?: readonly string[];
  /** The body lists items that fail alone: one that cannot be read reaches the handler as its `Refusal`. */
  readonly independentItems?: true;
  /** A body that the handler reads itself, by media type. The schemas only describe it. */
  readonly upload?: Readonly<Record<string, z.ZodType>>;
  /** In bytes; that of a decision by default. */
  readonly bodyLimit?: number;
  /**
   * Who keeps the answer for an idempotency key, where it is not the shared store:
   * the `handler`, in its own row, or `nobody`, since a repeat does no harm and the route takes no key.
   */
  readonly keyKeeper?: 'handler' | 'nobody';
  /** Though no GET, it only asks, so it may be repeated even without a key. */
  readonly changesNothing?: true;
  /** The statuses that are no refusal. The first is the usual one. */
  readonly statuses?: readonly [number, ...number[]];
  /** When it answers 422, if it ever does. */
  readonly unprocessableWhen?: string;
  readonly answer: Answer;
  /** The answer gives the types of concepts, some of which travel under another name: see `toWire`. */
  readonly namesConcepts?: true;
  /** What it answers in place of that, with 202, when the work has to wait for people. */
  readonly deferred?: Answer;
}

export interface Resource<Attributes> {
  readonly id: string;
  readonly attributes: Attributes;
  readonly links?: Readonly<Record<string, string>>;
}

export interface Page<Item> {
  readonly items: readonly Item[];
  readonly total: number;
  /** How the list was made. It travels in the envelope's `meta`, beside the request id. */
  readonly meta?: Readonly<Record<string, string>>;
}

export interface Upload {
  readonly mediaType: string;
  readonly bytes: Uint8Array;
}

/** No JSON body can pass for one, since JSON holds no bytes. */
export function isUpload(body: unknown): body is Upload {
  return typeof body === 'object' && body !== null && 'bytes' in body && ArrayBuffer.isView(body.bytes);
}

export interface Download {
  readonly mediaType: string;
  readonly content: Uint8Array | string | AsyncIterable<Uint8Array | string>;
  /** Makes it an attachment of that name. */
  readonly filename?: string;
  readonly headers?: Readonly<Record<string, string>>;
}

export type ResultOf<R extends Route> = AnswerValue<R['answer']>;

export type DeferredOf<R extends Route> = R extends { deferred: infer A } ? AnswerValue<A> : never;

type AnswerValue<A> = A extends { kind: 'bare'; schema: infer Schema }
  ? Frozen<z.output<Schema>>
  : A extends { kind: 'resource'; schema: infer Schema }
    ? Resource<Frozen<z.output<Schema>>>
    : A extends { kind: 'page'; schema: infer Schema }
      ? Page<Resource<Frozen<z.output<Schema>>>>
      : A extends { kind: 'file' }
        ? Download
        : undefined;

/** Read-only all the way down, so that immutable domain values fit wire types. */
export type Frozen<T> = T extends (infer Item)[]
  ? readonly Frozen<Item>[]
  : T extends readonly unknown[]
    ? T
    : T extends object
      ? { readonly [Key in keyof T]: Frozen<T[Key]> }
      : T;

/** A route's query once it has been parsed. */
export type QueryOf<R extends Route> = R extends { query: infer Schema } ? z.output<Schema> : unknown;

/** What a caller passes to a route. */
export type InputOf<R extends Route> = (R extends { params: infer Schema } ? { params: z.input<Schema> } : unknown) &
  (R extends { query: infer Schema } ? { query?: z.input<Schema> } : unknown) &
  (R extends { body: infer Schema } ? { body: Frozen<z.input<Schema>> } : unknown) &
  (R extends { upload: object } ? { body: Upload } : unknown);

/** Fills in a route's `:name` segments. */
export function pathOf(route: Pick<Route, 'path'>, params: Readonly<Record<string, string | number>> = {}): string {
  return route.path.replace(/:(\w+)/g, (_, name: string) => encodeURIComponent(params[name] ?? ''));
}

/** The REST conventions demand a key on every POST and PUT under `/api/v1`. Elsewhere one is honoured if sent. */
export function requiresKey(route: Route): boolean {
  return route.path.startsWith('/api/') && (route.method === 'POST' || route.method === 'PUT');
}

export function takesKey(route: Route): boolean {
  return route.keyKeeper !== 'nobody' && route.method !== 'GET';
}
