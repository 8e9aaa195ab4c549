import { setTimeout as sleep } from 'node:timers/promises';
import type { BylawClient } from '#client';
import { routes, type Replay, type Resource } from '#contracts';
import { CommandError, EXIT } from '../failure.js';
import { diagnosticsIn, withServer } from '../shared/connection.js';
import { describeDiagnostics, faultyFiles } from '../shared/diagnostics.js';
import { readModelFiles } from '../shared/model-files.js';
import { asText } from '../shared/model.js';
import { respond } from '../shared/output.js';
import { Progress } from '../shared/progress.js';
import type { ServerFlags } from '../shared/server.js';
import { describeReplay } from './describe.js';
import { breachesOf, type Limits } from './limits.js';

const POLL_MS = 200;

export interface ReplayFlags extends ServerFlags, Limits {
  readonly since?: string;
  readonly until?: string;
  readonly entity?: string;
  readonly under?: number;
  readonly prune?: true;
}

export async function runReplay(paths: readonly string[], flags: ReplayFlags): Promise<void> {
  const { files } = await readModelFiles(paths);
  const { since, until, entity, under: version, prune } = flags;
  const body = { files: asText(files), since, until, entity, version, prune };
  const { id, attributes: replay } = await withServer(flags, async (client) => {
    const started = await client.call(routes.startReplay, { body }).catch((error: unknown) => {
      const diagnostics = diagnosticsIn(error);
      throw diagnostics ? faultyFiles(diagnostics, files) : error;
    });
    return follow(client, started);
  });
  if (replay.status !== 'completed') {
    throw new CommandError(replay.error ?? 'The replay was cancelled.', { exit: EXIT.server, code: 'UNFINISHED' });
  }

  const breaches = breachesOf(replay, flags);
  respond(flags, { id, ...replay, breaches }, () => [
    ...describeDiagnostics(
      replay.diagnostics.filter(({ code }) => code === 'CONTROLS_DROPPED' || code === 'UNDECLARED_NAME'),
      files,
    ),
    ...describeReplay(replay),
  ]);
  if (breaches.length === 0) return;
  if (flags.json) process.exitCode = EXIT.failure;
  else throw new CommandError(breaches.join(' '));
}

/** Polls until the job ends. Ctrl-C cancels it on the server too. */
async function follow(client: BylawClient, started: Resource<Replay>): Promise<Resource<Replay>> {
  const params = { id: started.id };
  const cancel = (): void => void client.call(routes.cancelReplay, { params }).catch(() => undefined);
  const progress = new Progress('Replaying');
  process.once('SIGINT', cancel);
  try {
    let job = started;
    while (job.attributes.status === 'pending' || job.attributes.status === 'processing') {
      await sleep(POLL_MS);
      job = await client.call(routes.getReplay, { params });
      const { replayed, total } = job.attributes;
      if (total !== null) progress.show(replayed, total);
    }
    return job;
  } finally {
    process.off('SIGINT', cancel);
    progress.end();
  }
}
