import { Injectable } from '@nestjs/common';
import { notFound } from '#contracts';
import { canonicalJson, type Concept } from '#language';
import { sha256 } from '#skeleton/runtime';
import type { DocumentRequest } from '../domain/job.js';
import { conceptsInScope } from '../domain/model-scope.js';
import { HOW_TO_ADD_A_SOURCE, violation } from '../domain/policies.js';
import { modelBrief } from '../domain/project/brief.js';
import { ModelSource, ProjectStore, Summariser, TemplateStore, DocumentWorker } from './ports.js';
import type { Digests, RenderedDocument, TaskControl } from './ports.js';
import { requireTemplate } from './read-templates.js';

export interface GeneratedDocument extends RenderedDocument {
  readonly semanticVersion: number;
  readonly digests: Digests;
}

/** Changes when a concept that a project shows does. */
export const modelDigestOf = (concepts: readonly Concept[], names: readonly string[]): string =>
  sha256(canonicalJson(conceptsInScope(concepts, names)));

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

    const { concepts: names } = project.summary;
    const summary = template.content.includes('aiSummary')
      ? await this.summariser.summarise(
          `${project.brief}\n${modelBrief(conceptsInScope(model.concepts, names))}`,
          signal,
        )
      : null;
    onProgress(0.3);

    const rendered = await this.worker.render(
      { type, format, options, template, facts: project.facts, model, history, summary },
      { signal, onProgress: (share) => onProgress(0.3 + 0.65 * share) },
    );
    const digests = { project: project.digest, model: names ? modelDigestOf(model.concepts, names) : null };
    return { ...rendered, semanticVersion: model.semanticVersion, digests };
  }
}
