import { Injectable } from '@nestjs/common';
import { notFound } from '#contracts';
import type { Order } from '../domain/job.js';
import { HOW_TO_ADD_A_SOURCE, violation } from '../domain/policies.js';
import { modelBrief } from '../domain/project/brief.js';
import { ModelSource, ProjectStore, Summariser, TemplateStore, Workshop } from './ports.js';
import type { Rendition, Supervision } from './ports.js';
import { requireTemplate } from './read-templates.js';

export interface Composition extends Rendition {
  readonly semanticVersion: number;
  readonly projectDigest: string;
}

/** Gathers the context as it is now, and has the document made from it. It stores nothing. */
@Injectable()
export class Composer {
  constructor(
    private readonly projects: ProjectStore,
    private readonly templates: TemplateStore,
    private readonly models: ModelSource,
    private readonly summariser: Summariser,
    private readonly workshop: Workshop,
  ) {}

  async compose(order: Order, { signal, onProgress }: Supervision): Promise<Composition> {
    const { type, format, options } = order;
    const project = await this.projects.load(order.project);
    if (!project) throw notFound('project', order.project);
    if (project.summary.sources.length === 0) {
      throw violation('traceability', `The project has no source to trace to. ${HOW_TO_ADD_A_SOURCE}`);
    }
    const template = await requireTemplate(this.templates, order.templateId);
    onProgress(0.1);

    const model = await this.models.current();
    const history = template.content.includes('modelChanges') ? await this.models.history(model.semanticVersion) : [];
    onProgress(0.2);

    const summary = template.content.includes('aiSummary')
      ? await this.summariser.summarise(`${project.brief}\n${modelBrief(model.concepts)}`, signal)
      : null;
    onProgress(0.3);

    const rendition = await this.workshop.render(
      { type, format, options, template, facts: project.facts, model, history, summary },
      { signal, onProgress: (share) => onProgress(0.3 + 0.65 * share) },
    );
    return { ...rendition, semanticVersion: model.semanticVersion, projectDigest: project.digest };
  }
}
