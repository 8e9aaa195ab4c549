import type { FastifyReply } from 'fastify';
import { Refusal, REFUSAL_STATUS } from '#contracts';
import { describeOutage } from '#skeleton/database';
import { messageOf, type Logger } from '#skeleton/runtime';

/** Answers any error in the shape of the REST conventions. What the caller is not told goes to the log. */
export function writeError(error: unknown, reply: FastifyReply, logger: Logger): void {
  const { request } = reply;
  const { code, message, details, retryAfter } = refusalFor(error, reply);
  const status = REFUSAL_STATUS[code];
  if (status >= 500 && !isTurnedOff(error)) {
    // Not the query, which may hold values of records.
    const [path] = request.url.split('?', 1);
    logger.error({ requestId: request.id, method: request.method, path, err: error }, 'A request failed');
  }
  if (code === 'UNAUTHENTICATED') reply.header('www-authenticate', 'Bearer');
  if (retryAfter !== undefined) reply.header('retry-after', retryAfter);
  reply.header('x-request-id', request.id).removeHeader('content-disposition');
  reply
    .status(status)
    .type('application/json')
    .send({ error: { code, message, details, retryAfter }, meta: { requestId: request.id } });
}

/** Nothing failed and no wait would help: the operator has left that part out. */
function isTurnedOff(error: unknown): boolean {
  return error instanceof Refusal && error.code === 'UNAVAILABLE' && !error.cause && error.retryAfter === undefined;
}

function refusalFor(error: unknown, { request }: FastifyReply): Refusal {
  if (error instanceof Refusal) return error;
  const status = error instanceof Error && 'statusCode' in error ? Number(error.statusCode) : 500;
  if (status >= 400 && status < 500) return new Refusal('VALIDATION_ERROR', messageOf(error));
  const outage = describeOutage(error);
  if (outage) return new Refusal('UNAVAILABLE', outage, { retryAfter: 1 });
  return new Refusal('INTERNAL_ERROR', `Something went wrong in Bylaw. The log has the cause, under ${request.id}.`);
}
