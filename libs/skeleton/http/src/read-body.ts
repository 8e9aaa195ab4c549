import type { FastifyReply } from 'fastify';
import { invalid, tooLarge } from '#contracts';

/** Times the limit. A client that is cut off while it sends may never read the answer. */
const DISCARDED_UP_TO = 2;

/** The bytes of a request's body. Far past the limit it stops reading, and the connection ends with the answer. */
export function readBody(reply: FastifyReply, limit: number): Promise<Uint8Array> {
  const { raw: request } = reply.request;
  const declared = Number(request.headers['content-length']);
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    let size = 0;
    const refuse = (): void => {
      request.off('data', take);
      if (!(declared <= limit * DISCARDED_UP_TO)) reply.header('connection', 'close');
      reject(tooLarge(limit));
    };
    const take = (chunk: Buffer): void => {
      size += chunk.length;
      if (size > limit) refuse();
      else chunks.push(chunk);
    };
    const breakOff = (): void => reject(invalid('body', 'INCOMPLETE', 'The connection ended before the body did.'));

    if (request.destroyed) breakOff();
    else if (declared > limit) refuse();
    else
      request
        .on('data', take)
        .on('error', breakOff)
        .on('end', () => resolve(chunks.length === 1 && chunks[0] ? chunks[0] : Buffer.concat(chunks)));
  });
}
