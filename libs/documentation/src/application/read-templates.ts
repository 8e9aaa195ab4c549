import { Query, QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import { notFound, pageOf, type Page, type QueryOf, type routes, type Template } from '#contracts';
import { TemplateStore } from './ports.js';

export async function requireTemplate(templates: TemplateStore, id: string): Promise<Template> {
  const template = await templates.find(id);
  if (!template) throw notFound('template', id, 'GET /api/v1/templates lists them.');
  return template;
}

/** QRY-DOC-003. */
export class ListTemplates extends Query<Page<Template>> {
  constructor(readonly query: QueryOf<typeof routes.listTemplates>) {
    super();
  }
}

@QueryHandler(ListTemplates)
export class ListTemplatesHandler implements IQueryHandler<ListTemplates> {
  constructor(private readonly templates: TemplateStore) {}

  async execute({ query }: ListTemplates): Promise<Page<Template>> {
    const { name, type, format } = query.filter;
    const matching = (await this.templates.all()).filter(
      (template) =>
        (name === undefined || template.name === name) &&
        (type === undefined || template.supportedTypes.includes(type)) &&
        (format === undefined || template.supportedFormats.includes(format)),
    );
    const { items, total } = pageOf(matching, query);
    const whole = items.map(({ templateId }) => requireTemplate(this.templates, templateId));
    return { items: await Promise.all(whole), total };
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
