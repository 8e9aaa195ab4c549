import { Injectable } from '@nestjs/common';
import { notFound } from '#contracts';
import type { DocumentRequest } from '../domain/job.js';
import { HOW_TO_ADD_A_SOURCE, violation } from '../domain/policies.js';
import { modelBrief } from '../domain/project/brief.js';
import { ModelSource, ProjectStore, Summariser, TemplateStore, DocumentWorker } from './ports.js';
import type { RenderedDocument, TaskControl } from './ports.js';
import { requireTemplate } from './read-templates.js';

export interface GeneratedDocument extends RenderedDocument {
  readonly semanticVersion: number;
  readonly projectDigest: string;
}

/** Gathers the context as it is now, and has the document made from it. It stores nothing. */
@Injectable()
export class DocumentGenerator {
  constructor(
    private readonly projects: ProjectStore,
    private readonly templates: TemplateStore,
    private readonly models: ModelSource,
    private readonly summariser: Summariser,
    private readonly worker: DocumentWorker,
  ) {}

  async generate(request: DocumentRequest, { signal, onProgress }: TaskControl): Promise<GeneratedDocument> {
    const { type, format, options } = request;
    const project = await this.projects.load(request.project);
    if (!project) throw notFound('project', request.project);
    if (project.summary.sources.length === 0) {
      throw violation('traceability', `The project has no source to trace to. ${HOW_TO_ADD_A_SOURCE}`);
    }
    const template = await requireTemplate(this.templates, request.templateId);
    onProgress(0.1);

    const model = await this.models.current();
    const history = template.content.includes('modelChanges') ? await this.models.history(model.semanticVersion) : [];
    onProgress(0.2);

    const summary = template.content.includes('aiSummary')
      ? await this.summariser.summarise(`${project.brief}\n${modelBrief(model.concepts)}`, signal)
      : null;
    onProgress(0.3);

    const rendered = await this.worker.render(
      { type, format, options, template, facts: project.facts, model, history, summary },
      { signal, onProgress: (share) => onProgress(0.3 + 0.65 * share) },
    );
    return { ...rendered, semanticVersion: model.semanticVersion, projectDigest: project.digest };
  }
}
