import type { GenerationOptions, ProjectContext, Template } from '#contracts';
import { emptyModel, planSources } from '#language';
import { render } from '../adapters/rendering/render.js';
import { builtInTemplates } from '../adapters/templates/built-in.js';
import type { RenderRequest } from '../application/ports.js';
import { extractFacts } from '../domain/project/extract.js';

export type Files = Record<string, string>;

export function extract(files: Files, more: Partial<ProjectContext> = {}) {
  const list = Object.entries(files).map(([path, content]) => ({ path, content }));
  return extractFacts('demo', { files: list, commits: [], ...more });
}

export function conceptsOf(model: string) {
  if (model === '') return [];
  const plan = planSources(emptyModel, [{ path: 'model.yaml', content: model }], {});
  if (!plan.ok) throw new Error(JSON.stringify(plan.diagnostics));
  return [...plan.model.concepts.values()];
}

export const PRD = { 'docs/PRD-001-orders.md': '# PRD-001: Orders\n\nClerks place orders.\n' };

interface Request extends Partial<Pick<RenderRequest, 'type' | 'format' | 'facts'>> {
  readonly files?: Files;
  readonly commits?: ProjectContext['commits'];
  readonly concepts?: readonly string[];
  readonly model?: string;
  readonly options?: Partial<GenerationOptions>;
  readonly template?: Partial<Template>;
}

/** Makes a document in this process. */
export async function document(request: Request) {
  const {
    type = 'ARCHITECTURE',
    format = 'MARKDOWN',
    files = PRD,
    commits = [],
    concepts,
    model = '',
    options,
    template,
  } = request;
  const builtIn = builtInTemplates().find(({ supportedTypes }) => supportedTypes.includes(type))!;
  const rendered = await render(
    {
      ...{ type, format, history: [], summary: null },
      options: { theme: 'light', examples: true, diagrams: true, ...options },
      template: { ...builtIn, ...(template && { schema: { requiredSections: [] }, ...template }) },
      facts: request.facts ?? JSON.stringify(extract(files, { commits, concepts })),
      model: { semanticVersion: 2, concepts: conceptsOf(model) },
    },
    () => undefined,
  );
  return { ...rendered, text: Buffer.from(rendered.content).toString() };
}
