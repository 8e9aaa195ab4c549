import type { ArgumentsHost, ExceptionFilter } from '@nestjs/common';
import { BylawDeniedError } from '../decision.js';
import { BylawError, BylawUnreachableError } from '../errors.js';
import { BylawUnjudgedError } from '../writes/unjudged.js';
import { warn } from '../writes/warn.js';

type Caught = BylawDeniedError | BylawError | BylawUnreachableError | BylawUnjudgedError;

/** What Express's response and Fastify's reply have in common. */
interface Reply {
  status(code: number): { send(body: object): unknown };
}

/** The key under which Nest's `@Catch()` lists the errors of a filter. */
const CAUGHT_ERRORS = '__filterCatchExceptions__';

/** Passes Bylaw's explanation on to whoever tried to save, on Express or Fastify. */
export class BylawExceptionFilter implements ExceptionFilter {
  constructor() {
    // Here and not on loading: Nest has brought `reflect-metadata` by now.
    const { defineMetadata } = Reflect as unknown as {
      defineMetadata: (key: string, value: unknown, on: object) => void;
    };
    const errors = [BylawDeniedError, BylawError, BylawUnreachableError, BylawUnjudgedError];
    defineMetadata(CAUGHT_ERRORS, errors, BylawExceptionFilter);
  }

  catch(error: Caught, host: ArgumentsHost): void {
    // GraphQL and microservices have their own ways to report an error.
    if (host.getType() !== 'http') throw error;
    const body = bodyOf(error);
    if (body.statusCode >= 500) warn(error.message);
    host.switchToHttp().getResponse<Reply>().status(body.statusCode).send(body);
  }
}

/** A fault of the application or of its set-up is not explained to the user: its message names tables and addresses. */
function bodyOf(error: Caught): { statusCode: number; message: string } & Record<string, unknown> {
  const { message } = error;
  if (error instanceof BylawDeniedError) {
    const { outcome, findings, approvalId } = error.decision;
    return { statusCode: 422, message, outcome, findings, approvalId };
  }
  // Such as an override without a reason, or by someone who may not.
  if (error instanceof BylawError && [400, 403, 413].includes(error.status))
    return { statusCode: error.status, message };
  const isPassing = error instanceof BylawUnreachableError || (error instanceof BylawError && error.status === 429);
  return isPassing
    ? { statusCode: 503, message: 'The rules cannot be checked at the moment. Try again shortly.' }
    : { statusCode: 500, message: 'The rules could not be checked.' };
}
