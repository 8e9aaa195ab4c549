import { Injectable, type OnApplicationShutdown } from '@nestjs/common';
import { Refusal, type TemplateRegistration } from '#contracts';
import { DocumentWorker } from '../../application/ports.js';
import type {
  RenderRequest,
  Inspection,
  ProjectRecord,
  RenderedDocument,
  TaskControl,
} from '../../application/ports.js';
import { GenerationFailure, type Findings } from '../../domain/policies.js';
import type { TaskRequest, Tasks } from './protocol.js';
import { WorkerProcess } from './worker-process.js';

/** Two processes, so that a request never waits behind a long rendering. */
@Injectable()
export class ProcessDocumentWorker extends DocumentWorker implements OnApplicationShutdown {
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

  inspect(input: Inspection): Promise<Findings> {
    return this.answer({ task: 'inspect', input });
  }

  render(input: RenderRequest, control: TaskControl): Promise<RenderedDocument> {
    return this.forJobs.run({ task: 'render', input }, control);
  }

  onApplicationShutdown(): void {
    this.forRequests.stop();
    this.forJobs.stop();
  }

  private answer<Name extends keyof Tasks>(request: TaskRequest<Name>): Promise<Tasks[Name]['output']> {
    return this.forRequests.run(request).catch((error: unknown) => {
      throw error instanceof GenerationFailure ? new Refusal('UNPROCESSABLE', error.message) : error;
    });
  }
}
