import type { FastifyReply } from 'fastify';
import { invalid, tooLarge } from '#contracts';

/** The bytes of a request's body. Past the limit it stops reading, and the connection ends with the answer. */
export function readBody(reply: FastifyReply, limit: number): Promise<Uint8Array> {
  const { raw: request } = reply.request;
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    let size = 0;
    const refuse = (): void => {
      request.off('data', take);
      reply.header('connection', 'close');
      reject(tooLarge(limit));
    };
    const take = (chunk: Buffer): void => {
      size += chunk.length;
      if (size > limit) refuse();
      else chunks.push(chunk);
    };
    const breakOff = (): void => reject(invalid('body', 'INCOMPLETE', 'The connection ended before the body did.'));

    if (request.destroyed) breakOff();
    else if (Number(request.headers['content-length']) > limit) refuse();
    else
      request
        .on('data', take)
        .on('error', breakOff)
        .on('end', () => resolve(Buffer.concat(chunks)));
  });
}
