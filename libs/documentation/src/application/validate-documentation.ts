import { Inject } from '@nestjs/common';
import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { events, invalid, type Resource, type ValidationRequest, type ValidationResult } from '#contracts';
import { EventPublisher } from '#skeleton/events';
import { Clock, Ids, SETTINGS, UnitOfWork, type Settings } from '#skeleton/runtime';
import { encodingOf } from '../domain/job.js';
import { freshnessFault, validationResultOf, type Findings } from '../domain/policies.js';
import { builtInTemplateId } from '../domain/template.js';
import { requireArtifact, requireContent } from './get-documentation.js';
import { ArtifactStore, ProjectStore, TemplateStore, DocumentWorker } from './ports.js';
import { requireProject } from './projects.js';
import { requireTemplate } from './read-templates.js';

/** CMD-DOC-002. */
export class ValidateDocumentation extends Command<Resource<ValidationResult>> {
  constructor(readonly request: ValidationRequest) {
    super();
  }
}

@CommandHandler(ValidateDocumentation)
export class ValidateDocumentationHandler implements ICommandHandler<ValidateDocumentation> {
  constructor(
    private readonly artifacts: ArtifactStore,
    private readonly projects: ProjectStore,
    private readonly templates: TemplateStore,
    private readonly worker: DocumentWorker,
    private readonly publisher: EventPublisher,
    private readonly work: UnitOfWork,
    private readonly clock: Clock,
    private readonly ids: Ids,
    @Inject(SETTINGS) private readonly settings: Settings,
  ) {}

  async execute({ request }: ValidateDocumentation): Promise<Resource<ValidationResult>> {
    const { artifactId = null, content } = request;
    if (artifactId !== null && content !== undefined) {
      throw invalid('body', 'INVALID_VALUE', 'Send either artifactId or content, not both.');
    }
    const validationResult = validationResultOf(
      await (artifactId === null ? this.ofContent(request) : this.ofArtifact(artifactId)),
    );
    const id = this.ids.next();
    const data = { artifactId, validationResult, timestamp: this.clock.now().toISOString() };
    await this.work.transaction(() =>
      this.publisher.publish(events.documentationValidated, { data, subject: artifactId ?? id }),
    );
    return { id, attributes: validationResult };
  }

  private async ofArtifact(id: string): Promise<Findings> {
    const artifact = await requireArtifact(this.artifacts, id);
    const { schema: rules } = await requireTemplate(this.templates, artifact.templateId);
    const content = (await requireContent(this.artifacts, id)).toString(encodingOf(artifact.outputFormat));
    const sources = artifact.traceabilityLinks;
    return {
      ...(await this.worker.inspect({ content, format: artifact.outputFormat, rules, sources })),
      // These say where each reference was made, which the text alone cannot.
      dangling: artifact.danglingReferences,
      freshnessFault: freshnessFault(artifact.generatedAt, this.clock.now(), this.settings.BYLAW_DOC_MAX_AGE),
    };
  }

  private async ofContent({ content, type, format, templateId, project }: ValidationRequest): Promise<Findings> {
    if (content === undefined || type === undefined || format === undefined) {
      throw invalid('body', 'REQUIRED', 'Send either artifactId, or content with its type and format.');
    }
    const { schema: rules } = await requireTemplate(this.templates, templateId ?? builtInTemplateId(type));
    const sources =
      project === undefined ? undefined : (await requireProject(this.projects, project)).attributes.sources;
    return this.worker.inspect({ content, format, rules, sources });
  }
}
