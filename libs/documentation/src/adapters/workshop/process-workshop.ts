import { Injectable, type OnApplicationShutdown } from '@nestjs/common';
import { Refusal, type TemplateRegistration } from '#contracts';
import { Workshop } from '../../application/ports.js';
import type { Commission, Inspection, ProjectRecord, Rendition, Supervision } from '../../application/ports.js';
import { GenerationFailure, type Evidence } from '../../domain/policies.js';
import type { Assignment, Tasks } from './protocol.js';
import { WorkerProcess } from './worker-process.js';

/** Two processes, so that a request never waits behind a long rendering. */
@Injectable()
export class ProcessWorkshop extends Workshop implements OnApplicationShutdown {
  private readonly forRequests = new WorkerProcess();
  private readonly forJobs = new WorkerProcess();

  readProject(id: string, body: Uint8Array): Promise<ProjectRecord> {
    // Jobs usually follow a new context.
    this.forJobs.prepare();
    return this.answer({ task: 'readProject', input: { id, body } });
  }

  checkTemplate(input: TemplateRegistration): Promise<string[]> {
    return this.answer({ task: 'checkTemplate', input });
  }

  inspect(input: Inspection): Promise<Evidence> {
    return this.answer({ task: 'inspect', input });
  }

  render(input: Commission, supervision: Supervision): Promise<Rendition> {
    return this.forJobs.run({ task: 'render', input }, supervision);
  }

  onApplicationShutdown(): void {
    this.forRequests.stop();
    this.forJobs.stop();
  }

  private answer<Name extends keyof Tasks>(assignment: Assignment<Name>): Promise<Tasks[Name]['output']> {
    return this.forRequests.run(assignment).catch((error: unknown) => {
      throw error instanceof GenerationFailure ? new Refusal('UNPROCESSABLE', error.message) : error;
    });
  }
}
