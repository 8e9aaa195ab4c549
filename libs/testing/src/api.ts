import { createHmac, randomUUID } from 'node:crypto';
import type { Principal } from '#contracts';

export const person = (id: string, ...roles: string[]): Principal => ({ id, roles });

const ADMIN = person('admin', 'bylaw:admin');

export interface CallOptions {
  /** Who calls: an administrator unless given. Null sends no token, and text is sent as the token. */
  readonly as?: Principal | string | null;
  /** The body's media type: JSON unless given. */
  readonly type?: string;
  /** The idempotency key: a new one unless given. Null sends none. */
  readonly key?: string | null;
  readonly headers?: Record<string, string>;
}

export type ApiClient = ReturnType<typeof apiClient>;

/** Speaks plain HTTP to a server, and signs its own tokens, so that no test leans on the code that it checks. */
export function apiClient(url: string, secret: () => string) {
  function token({ id, roles, name }: Principal = ADMIN, lifeSeconds = 3600): string {
    const claims = { sub: id, roles, name, exp: Math.round(Date.now() / 1000) + lifeSeconds };
    const signed = [{ alg: 'HS256' }, claims].map((part) => Buffer.from(JSON.stringify(part)).toString('base64url'));
    return [...signed, createHmac('sha256', secret()).update(signed.join('.')).digest('base64url')].join('.');
  }

  function headersOf(method: string, hasBody: boolean, { as = ADMIN, type, key, headers = {} }: CallOptions) {
    const all = new Headers();
    if (as !== null) all.set('authorization', `Bearer ${typeof as === 'string' ? as : token(as)}`);
    if (hasBody) all.set('content-type', type ?? 'application/json');
    if (key !== null && method !== 'GET') all.set('x-idempotency-key', key ?? randomUUID());
    for (const [name, value] of Object.entries(headers)) all.set(name, value);
    return all;
  }

  /** Text and bytes are sent as they are, anything else as JSON. Any status is an answer. */
  async function call(method: string, path: string, body?: unknown, options: CallOptions = {}) {
    const isRaw = typeof body === 'string' || ArrayBuffer.isView(body);
    const response = await fetch(`${url}${path}`, {
      method,
      headers: headersOf(method, body !== undefined, options),
      body: isRaw ? (body as string | Uint8Array) : JSON.stringify(body),
    });
    const { status, ok, headers } = response;
    const bytes = Buffer.from(await response.arrayBuffer());
    const text = bytes.toString();
    const isJson = text !== '' && /[/+]json\b/.test(headers.get('content-type') ?? '');
    return { status, ok, headers, bytes, text, json: isJson ? JSON.parse(text) : undefined };
  }

  async function succeed(...request: Parameters<typeof call>) {
    const { ok, status, text, json } = await call(...request);
    if (!ok) throw new Error(`${request[0]} ${request[1]} answered ${status}: ${text}`);
    return json;
  }

  /** Calls a path under /api/v1, which must succeed, and gives each resource as its id and attributes in one. */
  async function resource(method: string, path: string, body?: unknown, options?: CallOptions) {
    const data = (await succeed(method, `/api/v1${path}`, body, options))?.data;
    const unwrap = (item: typeof data) => item && { id: item.id, ...item.attributes };
    return Array.isArray(data) ? data.map(unwrap) : unwrap(data);
  }

  return {
    url,
    token,
    call,
    resource,
    /** Text is published as YAML, anything else as JSON. */
    publish: (model: unknown, options?: CallOptions) =>
      resource('POST', '/changes', model, {
        ...(typeof model === 'string' && { type: 'application/yaml' }),
        ...options,
      }),
    /** The action is `create` unless given. */
    decide: (request: object, options?: CallOptions) =>
      resource('POST', '/decisions', { action: 'create', ...request }, options),
    version: async (): Promise<number> => (await succeed('GET', '/dsl/version')).semanticVersion,
  };
}
