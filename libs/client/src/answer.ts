import { z } from 'zod';
import { errorBodySchema, type Answer, type Download, type ResultOf, type Route } from '#contracts';
import { BylawError } from './errors.js';

/** A file as it arrives. Read it once: by `content`, `bytes()` or `text()`. */
export interface IncomingFile extends Download {
  readonly content: AsyncIterable<Uint8Array>;
  readonly headers: Readonly<Record<string, string>>;
  bytes(): Promise<Uint8Array>;
  text(): Promise<string>;
}

export type Received<R extends Route> = R['answer'] extends { kind: 'file' } ? IncomingFile : ResultOf<R>;

const resourceSchema = z.object({
  id: z.string(),
  attributes: z.unknown(),
  links: z.record(z.string(), z.string()).optional(),
});
const oneSchema = z.object({ data: resourceSchema });
const manySchema = z.object({
  data: z.array(resourceSchema),
  pagination: z.object({ total: z.int() }),
  meta: z.record(z.string(), z.string()).optional(),
});

/** Takes a success out of its envelope. The route's schema checks it, and leaves in what a newer server has added. */
export function resultOf(answer: Answer, response: Response, text: string): unknown {
  if (answer.kind === 'nothing' || answer.kind === 'file') return undefined;
  try {
    const body: unknown = JSON.parse(text);
    if (answer.kind === 'bare') {
      check(answer.schema, body);
      return body;
    }
    if (answer.kind === 'resource') {
      const { data } = oneSchema.parse(body);
      check(answer.schema, data.attributes);
      return data;
    }
    const { data, pagination, meta: { requestId: _requestId, ...meta } = {} } = manySchema.parse(body);
    for (const { attributes } of data) check(answer.schema, attributes);
    return { items: data, total: pagination.total, ...(Object.keys(meta).length > 0 && { meta }) };
  } catch (cause) {
    throw badAnswer(response, cause instanceof z.ZodError ? faultOf(cause) : 'it is not JSON', cause);
  }
}

function check(schema: z.ZodType, value: unknown): void {
  const faults = schema.safeParse(value, { reportInput: true }).error?.issues.filter((issue) => !isAddition(issue));
  if (faults?.length) throw new z.ZodError(faults);
}

/** What a later server may add without a fault: a member, a value of an enum, or a kind of object. */
function isAddition(issue: z.core.$ZodIssue): boolean {
  if (issue.code === 'unrecognized_keys') return true;
  if (issue.code === 'invalid_value') return [issue.input, ...issue.values].every((each) => typeof each === 'string');
  if (issue.code !== 'invalid_union') return false;
  return issue.errors.length === 0 || issue.errors.some((issues) => issues.every(isAddition));
}

function faultOf({ issues: [first] }: z.ZodError): string {
  return [first?.path.join('.'), first?.message].filter(Boolean).join(': ');
}

export function errorOf(response: Response, text: string): BylawError {
  const body = errorBodySchema.safeParse(jsonOrNothing(text)).data;
  if (!body) return badAnswer(response, 'check the URL, and any proxy on the way');
  const { message, retryAfter = retryAfterOf(response), ...rest } = body.error;
  return new BylawError(message, { ...rest, retryAfter, status: response.status, requestId: body.meta.requestId });
}

/** Thrown, so that no caller takes a change that waits for its reviews for one that is in force. */
export function proposedError(answer: Answer, response: Response, text: string): BylawError {
  const { id } = resourceSchema.parse(resultOf(answer, response, text));
  const message = `The change is not published: it waits for its reviews, as the proposal ${id}.`;
  return new BylawError(message, {
    status: response.status,
    code: 'PROPOSED',
    details: [{ field: 'proposalId', code: 'PROPOSED', message: id }],
    requestId: response.headers.get('x-request-id') ?? undefined,
  });
}

export function badAnswer(response: Response, fault: string, cause?: unknown): BylawError {
  return new BylawError(`The answer (HTTP ${response.status}) is not one of Bylaw's: ${fault}.`, {
    status: response.status,
    code: 'BAD_ANSWER',
    requestId: response.headers.get('x-request-id') ?? undefined,
    retryAfter: retryAfterOf(response),
    cause,
  });
}

function jsonOrNothing(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

function retryAfterOf({ headers }: Response): number | undefined {
  const given = headers.get('retry-after') ?? '';
  const seconds = /^\d+$/.test(given) ? Number(given) : (Date.parse(given) - Date.now()) / 1000;
  return Number.isNaN(seconds) ? undefined : Math.max(seconds, 0);
}

export function fileOf({ headers }: Response, content: AsyncIterable<Uint8Array>): IncomingFile {
  const whole = async (): Promise<Blob> => {
    const chunks: Uint8Array<ArrayBuffer>[] = [];
    for await (const chunk of content) chunks.push(new Uint8Array(chunk));
    return new Blob(chunks);
  };
  return {
    mediaType: headers.get('content-type') ?? 'application/octet-stream',
    filename: /filename="([^"]*)"/.exec(headers.get('content-disposition') ?? '')?.[1],
    headers: Object.fromEntries(headers),
    content,
    bytes: async () => new Uint8Array(await (await whole()).arrayBuffer()),
    text: async () => (await whole()).text(),
  };
}
