import { Readable } from 'node:stream';
import type { FastifyReply } from 'fastify';
import { toWire, type Answer, type Download, type Page, type Paging, type Resource, type Route } from '#contracts';
import { AsFile, type Call } from './call.js';
import type { Outcome } from './endpoints.js';

/** Sends a handler's result in the form that its route promises. `@Serves` has checked that the two match. */
export function writeAnswer(
  route: Route,
  call: Call,
  { status, result, isRepeat }: Outcome,
  reply: FastifyReply,
): void {
  const answer = (status === 202 && route.deferred) || route.answer;
  reply.status(status);
  if (isRepeat) reply.header('idempotent-replayed', 'true');
  if (answer.kind === 'file') sendFile(result as Download, reply);
  else if (result instanceof AsFile) sendFile(result.download, reply);
  else reply.send(bodyOf(answer, call, toWire(route, result), reply.request.url));
}

function bodyOf(answer: Answer, call: Call, result: unknown, url: string): unknown {
  const meta = { requestId: call.requestId };
  switch (answer.kind) {
    case 'resource':
      return { data: dataOf(answer.type, result as Resource<unknown>), meta };
    case 'page': {
      const { items, total, meta: more } = result as Page<Resource<unknown>>;
      const data = items.map((item) => dataOf(answer.type, item));
      return { data, ...navigation(url, call.query as Paging, total, more?.nextSkip), meta: { ...meta, ...more } };
    }
    default:
      return result;
  }
}

function dataOf(type: string, { id, attributes, links = {} }: Resource<unknown>): object {
  return { id, type, attributes, links };
}

function navigation(url: string, { page, limit, skip }: Paging, total: number, nextSkip?: string): object {
  const { pathname, searchParams } = new URL(url, 'http://localhost');
  const totalPages = Math.ceil(total / limit);
  const last = Math.max(totalPages, 1);
  const linkTo = (target: number, skipping?: number | string): string => {
    if (skipping === undefined) searchParams.delete('skip');
    else searchParams.set('skip', String(skipping));
    searchParams.set('page', String(target));
    searchParams.set('limit', String(limit));
    return `${pathname}?${searchParams.toString().replaceAll('%5B', '[').replaceAll('%5D', ']')}`;
  };
  return {
    pagination: { page, limit, total, totalPages },
    links: {
      self: linkTo(page, skip),
      first: linkTo(1),
      prev: page > 1 ? linkTo(Math.min(page - 1, last)) : undefined,
      next: nextSkip ? linkTo(page, nextSkip) : page < last ? linkTo(page + 1) : undefined,
      last: linkTo(last),
    },
  };
}

/** The weak comparison of RFC 9110, since a proxy that compresses marks the tag with `W/`. */
function isKnown(etag: string, ifNoneMatch = ''): boolean {
  return ifNoneMatch.split(',').some((tag) => ['*', etag, `W/${etag}`].includes(tag.trim()));
}

function sendFile({ mediaType, content, filename, headers = {} }: Download, reply: FastifyReply): void {
  if (headers.etag !== undefined && isKnown(headers.etag, reply.request.headers['if-none-match'])) {
    reply.status(304).headers(headers).send();
    return;
  }
  reply.type(mediaType.startsWith('text/') && !mediaType.includes(';') ? `${mediaType}; charset=utf-8` : mediaType);
  reply.headers({ 'x-content-type-options': 'nosniff', ...headers });
  if (filename !== undefined) {
    reply.header('content-disposition', `attachment; filename="${filename.replace(/[^\w.-]/g, '_')}"`);
  }
  const whole = typeof content === 'string' || content instanceof Uint8Array;
  reply.send(whole ? content : Readable.from(content, { objectMode: false }));
}
