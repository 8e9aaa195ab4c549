import { v4 as uuid } from 'uuid';
import { exactJson, pathOf, takesKey, type Route, type Upload } from '#contracts';

type Parameters = Readonly<Record<string, string | number | boolean | undefined>>;

/** The input of any route. */
export interface Input {
  readonly params?: Readonly<Record<string, string | number>>;
  readonly query?: Parameters;
  readonly body?: unknown;
}

/** What every attempt of one operation sends alike, byte for byte, so that its idempotency key holds. */
export interface Operation {
  readonly url: string;
  readonly method: Route['method'];
  readonly headers: Readonly<Record<string, string>>;
  readonly body?: string | Uint8Array<ArrayBuffer>;
}

export function operationOf(base: string, route: Route, input: Input, idempotencyKey?: string): Operation {
  const { mediaType, body } = payloadOf(route, input.body);
  return {
    url: base + pathOf(route, input.params) + queryOf(input.query),
    method: route.method,
    headers: {
      ...(mediaType !== undefined && { 'content-type': mediaType }),
      ...(takesKey(route) && { 'x-idempotency-key': idempotencyKey ?? uuid() }),
    },
    body,
  };
}

function payloadOf(route: Route, body: unknown): { mediaType?: string; body?: Operation['body'] } {
  if (route.body) return { mediaType: 'application/json', body: JSON.stringify(exactJson(body, 'body')) };
  if (!route.upload) return {};
  const { mediaType, bytes } = body as Upload;
  return { mediaType, body: new Uint8Array(bytes) };
}

function queryOf(query: Parameters = {}): string {
  const search = new URLSearchParams();
  for (const [name, value] of Object.entries(query)) if (value !== undefined) search.set(name, String(value));
  return search.size > 0 ? `?${search.toString()}` : '';
}

/** A JSON value as the body of a route that takes an upload. */
export function jsonUpload(value: unknown): Upload {
  return { mediaType: 'application/json', bytes: new TextEncoder().encode(JSON.stringify(exactJson(value, 'body'))) };
}
