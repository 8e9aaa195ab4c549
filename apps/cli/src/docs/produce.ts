import { setTimeout as sleep } from 'node:timers/promises';
import { jsonUpload, type BylawClient } from '#client';
import { routes, type ProjectContext } from '#contracts';
import { CommandError } from '../failure.js';
import { print, styled } from '../shared/output.js';
import { Progress } from '../shared/progress.js';
import { fileOf, type Wanted } from './plan.js';

const POLL_MS = 100;

export interface Produced {
  readonly file: string;
  readonly content: Uint8Array;
}

export interface Production {
  readonly project: string;
  readonly context: ProjectContext;
  readonly wanted: readonly Wanted[];
  readonly signal: AbortSignal;
}

export function warn(warnings: readonly string[]): void {
  print(
    warnings.map((warning) => [styled('yellow', 'warning: '), warning]),
    process.stderr,
  );
}

/** Sends the context and waits for every document. If one fails, the others are cancelled and none is given. */
export async function produce(
  client: BylawClient,
  { project, context, wanted, signal }: Production,
): Promise<Produced[]> {
  const stored = await client.call(routes.putProject, { params: { id: project }, body: jsonUpload(context) });
  warn(stored.attributes.warnings);

  const open: { file: string; id: string }[] = [];
  const produced: Produced[] = [];
  const progress = new Progress('Generating');
  try {
    for (const one of wanted) {
      const { id } = await client.call(routes.generateDocumentation, { body: { project, ...one } });
      open.push({ file: fileOf(one), id });
    }
    for (let next = open[0]; next; next = open[0]) {
      const { attributes: job } = await client.call(routes.getDocumentationJob, { params: { id: next.id } });
      if (job.artifactId !== null) {
        const download = await client.call(routes.getArtifactContent, { params: { id: job.artifactId } });
        produced.push({ file: next.file, content: await download.bytes() });
        open.shift();
      } else if (job.status === 'failed' || job.status === 'cancelled') {
        const { code, message } = job.errorDetails ?? { code: 'CANCELLED', message: 'Its job was cancelled.' };
        throw new CommandError(`${next.file} could not be generated. ${message}`, { code });
      } else {
        await sleep(POLL_MS);
      }
      if (signal.aborted) throw new CommandError('Interrupted.', { code: 'INTERRUPTED' });
      progress.show(produced.length, wanted.length);
    }
    return produced;
  } finally {
    progress.end();
    await Promise.allSettled(open.map(({ id }) => client.call(routes.cancelDocumentationJob, { params: { id } })));
  }
}

/** Lets a Ctrl-C end the work in good order. */
export function interruption(): AbortSignal {
  const controller = new AbortController();
  for (const name of ['SIGINT', 'SIGTERM']) process.once(name, () => controller.abort());
  return controller.signal;
}
