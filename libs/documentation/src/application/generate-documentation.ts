import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import type { JobRequest } from '#contracts';
import { UnitOfWork } from '#skeleton/runtime';
import type { Job } from '../domain/job.js';
import { builtInTemplateId, checkedOptions } from '../domain/template.js';
import { JobQueue } from './job-queue.js';
import { ProjectStore, TemplateStore } from './ports.js';
import { requireProject } from './projects.js';
import { requireTemplate } from './read-templates.js';

/** CMD-DOC-001. */
export class GenerateDocumentation extends Command<Job> {
  constructor(readonly request: JobRequest) {
    super();
  }
}

@CommandHandler(GenerateDocumentation)
export class GenerateDocumentationHandler implements ICommandHandler<GenerateDocumentation> {
  constructor(
    private readonly projects: ProjectStore,
    private readonly templates: TemplateStore,
    private readonly queue: JobQueue,
    private readonly work: UnitOfWork,
  ) {}

  execute({ request }: GenerateDocumentation): Promise<Job> {
    const templateId = request.templateId ?? builtInTemplateId(request.type);
    return this.work.transaction(async () => {
      await requireProject(this.projects, request.project);
      const options = checkedOptions(await requireTemplate(this.templates, templateId), request);
      return this.queue.submit({ ...request, templateId, options });
    });
  }
}
