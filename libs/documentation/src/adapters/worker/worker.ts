// The entry of a worker process. Each task loads its libraries when it is first asked for.
import { Worker } from 'node:worker_threads';
import { Refusal, refusalData } from '#contracts';
import { GenerationFailure } from '../../domain/policies.js';
import type { TaskRequest, Report, Stage, Tasks } from './protocol.js';

const report = (message: Report): void => void process.send?.(message);
const watchdog = new Worker(new URL('watchdog.js', import.meta.url));

function begin(stage: Stage): void {
  watchdog.postMessage(stage.seconds);
  report({ kind: 'stage', ...stage });
}

const TASKS: { [Name in keyof Tasks]: (input: Tasks[Name]['input']) => Promise<Tasks[Name]['output']> } = {
  readProject: async ({ id, body }) => (await import('../reading/read-project.js')).readProject(id, body),
  checkTemplate: async (template) => (await import('../templates/check.js')).checkTemplate(template),
  inspect: async (inspection) => (await import('../rendering/inspect.js')).inspect(inspection),
  prepare: () => import('../rendering/render.js').then(() => undefined),
  render: async (request) => (await import('../rendering/render.js')).render(request, begin),
};

async function perform<Name extends keyof Tasks>({ task, input }: TaskRequest<Name>): Promise<void> {
  try {
    begin({ name: 'Reading the input', seconds: 60, share: 0 });
    const output = await TASKS[task](input);
    report({ kind: 'done', output, residentMib: process.memoryUsage.rss() / 2 ** 20 });
  } catch (error) {
    if (error instanceof Refusal) report({ kind: 'refusal', ...refusalData(error) });
    else if (error instanceof GenerationFailure) report({ kind: 'failure', code: error.code, message: error.message });
    else report({ kind: 'fault', message: (error instanceof Error && error.stack) || String(error) });
  } finally {
    watchdog.postMessage(Infinity);
  }
}

watchdog.unref();
// A Ctrl-C reaches the whole process group. The server hands the job back first, and then ends this process.
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => undefined);
process.on('message', (request: TaskRequest) => void perform(request));
