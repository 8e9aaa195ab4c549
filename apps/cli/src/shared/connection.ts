import { BylawClient, BylawError, BylawUnreachableError } from '#client';
import { diagnosticSchema } from '#contracts';
import type { Diagnostic } from '#language';
import { CommandError, EXIT } from '../failure.js';
import { findServer, type ServerFlags } from './server.js';

/** A publish compiles before it answers, and a large one takes its time. */
const PATIENCE_MS = 600_000;

/** Runs `work` against the server. What the server refuses becomes a message and an exit code. */
export async function withServer<Result>(
  flags: ServerFlags,
  work: (client: BylawClient) => Promise<Result>,
): Promise<Result> {
  const client = new BylawClient({ ...(await findServer(flags)), timeoutMs: PATIENCE_MS });
  try {
    return await work(client);
  } catch (error) {
    throw failureOf(error);
  }
}

/** What the server found in the files, if that is why it refused them. */
export function diagnosticsIn(error: unknown): Diagnostic[] | undefined {
  return error instanceof BylawError ? diagnosticSchema.array().min(1).safeParse(error.details).data : undefined;
}

function failureOf(cause: unknown): unknown {
  if (cause instanceof BylawUnreachableError) {
    const message = `${cause.message}. Start it with "bylaw serve", or name it with --url.`;
    return new CommandError(message, { cause, exit: EXIT.server, code: 'UNREACHABLE' });
  }
  if (!(cause instanceof BylawError)) return cause;
  const { message, code, details } = cause;
  const explanation = details.flatMap((detail) => (message.includes(detail.message) ? [] : [detail.message]));
  return new CommandError(message, { cause, exit: exitFor(cause), code, details, explanation });
}

function exitFor({ status, code, details }: BylawError): number {
  if (details.some((detail) => detail.code === 'STALE_VERSION')) return EXIT.movedOn;
  return status >= 500 || [401, 403, 429].includes(status) || code === 'BAD_ANSWER' ? EXIT.server : EXIT.failure;
}
