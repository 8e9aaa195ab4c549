import type { FastifyRequest } from 'fastify';
import { invalid, LIMITS, Refusal, requiresKey, takesKey, type Principal, type Route } from '#contracts';
import { isJsonObject } from '#language';
import { sha256 } from '#skeleton/runtime';
import { parseBatchBody } from './batch-body.js';
import type { Call, IdempotencyKey } from './call.js';
import { parseInput } from './endpoints.js';
import { checkText, parseJsonBody } from './json-body.js';

const KEY_HEADER = 'X-Idempotency-Key';
const JSON_TYPE = /^application\/(.+\+)?json$/;
const SYNONYMS = new Map(
  ['application/x-yaml', 'text/yaml', 'text/x-yaml'].map((synonym) => [synonym, 'application/yaml']),
);

/** Turns an HTTP request into the call that its route describes, or refuses it. */
export function readRequest(route: Route, request: FastifyRequest, bytes: Uint8Array, principal: Principal): Call {
  if (request.url.includes('%')) checkText({ path: request.params, query: request.query }, 'url');
  const input = parseInput(route, {
    params: request.params,
    query: request.query,
    body: bodyOf(route, request, bytes),
  });
  const isDryRun = isJsonObject(input.query) && input.query.dryRun === true;
  return {
    principal,
    requestId: request.id,
    accept: request.headers.accept,
    idempotency: takesKey(route) && !isDryRun ? keyOf(route, request, principal, bytes) : undefined,
    ...input,
  };
}

function bodyOf(route: Route, request: FastifyRequest, bytes: Uint8Array): unknown {
  if (!route.body && !route.upload) return undefined;
  if (bytes.length === 0) {
    if (route.body?.safeParse(undefined).success) return undefined;
    throw invalid('body', 'REQUIRED', 'The request has no body.');
  }
  const given = request.headers['content-type']?.split(';', 1)[0]?.trim().toLowerCase() ?? '';
  const mediaType = JSON_TYPE.test(given) ? 'application/json' : (SYNONYMS.get(given) ?? given);
  const accepted = route.upload ? Object.keys(route.upload) : ['application/json', ...(route.orText ?? [])];
  if (!accepted.includes(mediaType)) {
    throw new Refusal('UNSUPPORTED_MEDIA_TYPE', `Content-Type must be ${accepted.join(' or ')}, not "${given}".`);
  }
  if (route.upload || mediaType !== 'application/json') return { mediaType, bytes };
  return route.independentItems ? parseBatchBody(bytes) : parseJsonBody(bytes);
}

function keyOf(
  route: Route,
  request: FastifyRequest,
  principal: Principal,
  bytes: Uint8Array,
): IdempotencyKey | undefined {
  const key = request.headers['x-idempotency-key'];
  if (typeof key !== 'string' || key === '') {
    if (!requiresKey(route)) return undefined;
    throw invalid(KEY_HEADER, 'REQUIRED', `The header ${KEY_HEADER} is required: send a new UUID for each operation.`);
  }
  if (key.length > LIMITS.nameLength) {
    throw invalid(KEY_HEADER, 'TOO_BIG', `${KEY_HEADER} is longer than the limit of ${LIMITS.nameLength} characters.`);
  }
  return { client: principal.id, key, fingerprint: sha256(`${request.method} ${request.url}\n`, bytes) };
}
