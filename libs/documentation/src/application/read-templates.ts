import { Query, QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import { notFound, pageOf, type Page, type QueryOf, type routes, type TemplateSummary } from '#contracts';
import type { Template } from '../domain/template.js';
import { TemplateStore } from './ports.js';

export async function requireTemplate(templates: TemplateStore, id: string): Promise<Template> {
  const template = await templates.find(id);
  if (!template) throw notFound('template', id, 'GET /api/v1/templates lists them.');
  return template;
}

/** QRY-DOC-003. */
export class ListTemplates extends Query<Page<TemplateSummary>> {
  constructor(readonly query: QueryOf<typeof routes.listTemplates>) {
    super();
  }
}

@QueryHandler(ListTemplates)
export class ListTemplatesHandler implements IQueryHandler<ListTemplates> {
  constructor(private readonly templates: TemplateStore) {}

  async execute({ query }: ListTemplates): Promise<Page<TemplateSummary>> {
    const { name, type, format } = query.filter;
    const matching = (await this.templates.all()).filter(
      (template) =>
        (name === undefined || template.name === name) &&
        (type === undefined || template.supportedTypes.includes(type)) &&
        (format === undefined || template.supportedFormats.includes(format)),
    );
    return pageOf(matching, query);
  }
}

export class GetTemplate extends Query<Template> {
  constructor(readonly id: string) {
    super();
  }
}

@QueryHandler(GetTemplate)
export class GetTemplateHandler implements IQueryHandler<GetTemplate> {
  constructor(private readonly templates: TemplateStore) {}

  execute({ id }: GetTemplate): Promise<Template> {
    return requireTemplate(this.templates, id);
  }
}
