import type { Refusal, TemplateRegistration } from '#contracts';
import type { RenderRequest, Inspection, ProjectRecord, RenderedDocument } from '../../application/ports.js';
import type { Findings } from '../../domain/policies.js';

/** What a worker process can be asked, and what it answers. */
export interface Tasks {
  readProject: { input: { id: string; body: Uint8Array }; output: ProjectRecord };
  checkTemplate: { input: TemplateRegistration; output: string[] };
  inspect: { input: Inspection; output: Findings };
  prepare: { input: undefined; output: undefined };
  render: { input: RenderRequest; output: RenderedDocument };
}

export interface TaskRequest<Name extends keyof Tasks = keyof Tasks> {
  readonly task: Name;
  readonly input: Tasks[Name]['input'];
}

/** A step of a task. The process is killed if it takes more processor time than it says here. */
export interface Stage {
  readonly name: string;
  readonly seconds: number;
  /** How much of the task was done before it. */
  readonly share: number;
}

export type Report<Output = unknown> =
  | ({ readonly kind: 'stage' } & Stage)
  | { readonly kind: 'done'; readonly output: Output; readonly residentMib: number }
  | ({ readonly kind: 'refusal' } & Pick<Refusal, 'code' | 'message' | 'details'>)
  | { readonly kind: 'failure'; readonly code: string; readonly message: string }
  | { readonly kind: 'fault'; readonly message: string };

export const MEMORY_LIMIT_MIB = 4096;
/** What the watchdog writes before it ends the process. V8 uses the same words when its heap is full. */
export const OUT_OF_MEMORY = 'out of memory';
export const OUT_OF_TIME = 'out of time';
