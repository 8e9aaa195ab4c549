import { Catch, type ArgumentsHost, type ExceptionFilter } from '@nestjs/common';
import { BylawDeniedError, BylawError, BylawUnreachableError } from 'bylaw/client';
import type { FastifyReply } from 'fastify';

/** Passes Bylaw's explanation on to whoever tried to save. */
@Catch(BylawDeniedError, BylawError, BylawUnreachableError)
export class BylawFilter implements ExceptionFilter {
  catch(error: BylawDeniedError | BylawError | BylawUnreachableError, host: ArgumentsHost): void {
    const reply = host.switchToHttp().getResponse<FastifyReply>();
    const { message } = error;
    if (error instanceof BylawDeniedError) {
      const { outcome, findings, approvalId } = error.decision;
      reply.status(422).send({ message, outcome, findings, approvalId });
    } else if (error instanceof BylawError && (error.status === 400 || error.status === 403)) {
      // Such as an override without a reason, or by someone who may not.
      reply.status(error.status).send({ message });
    } else {
      reply.status(503).send({ message: `Nothing was saved. ${message}` });
    }
  }
}
