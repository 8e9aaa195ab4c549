import { open, rm } from 'node:fs/promises';
import { pipeline } from 'node:stream/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { BylawError, routes, type BylawClient } from '#client';
import { CommandError } from '../failure.js';
import { withServer } from '../shared/connection.js';
import { print, respond } from '../shared/output.js';
import type { ServerFlags } from '../shared/server.js';

export interface ExportFlags extends ServerFlags {
  readonly details: boolean;
}

export function exportLog(file: string | undefined, flags: ExportFlags): Promise<void> {
  return withServer(flags, async (client) => {
    if (file === undefined || file === '-')
      return pipeline(await download(client, flags), process.stdout, { end: false });
    const handle = await open(file, 'wx', 0o600).catch((cause: unknown) => {
      const exists = cause instanceof Error && 'code' in cause && cause.code === 'EEXIST';
      throw exists ? new CommandError(`${file} exists already. An export never replaces a file.`) : cause;
    });
    try {
      await pipeline(await download(client, flags), handle.createWriteStream({ flush: true }));
    } catch (error) {
      await rm(file, { force: true });
      throw error;
    } finally {
      await handle.close();
    }
    respond(flags, { file }, () => [`Wrote ${file}. Check it with: bylaw audit verify ${file} --public-key KEY`]);
  });
}

/** After an upgrade, it waits until the earlier log is sealed. */
export async function download(
  client: BylawClient,
  { details }: Pick<ExportFlags, 'details'>,
): Promise<AsyncIterable<Uint8Array>> {
  for (let attempt = 1; ; attempt++) {
    try {
      return (await client.call(routes.exportAuditLog, { query: { details } })).content;
    } catch (error) {
      const refusal = [error, error instanceof Error && error.cause].find((one) => one instanceof BylawError);
      if (!refusal?.details.some(({ code }) => code === 'SEALING')) throw error;
      if (attempt === 1) print([`${refusal.message} Waiting for it.`], process.stderr);
      await sleep(1000);
    }
  }
}
