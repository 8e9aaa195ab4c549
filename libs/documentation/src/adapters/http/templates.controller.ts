import { Controller } from '@nestjs/common';
import { CommandBus, QueryBus } from '@nestjs/cqrs';
import { mapPage, pathOf, routes, type Resource, type Template } from '#contracts';
import { Serves, WithStatus, type Call, type Reply } from '#skeleton/http';
import { GetTemplate, ListTemplates } from '../../application/read-templates.js';
import { RegisterTemplate } from '../../application/register-template.js';

const { registerTemplate, listTemplates, getTemplate } = routes;

function templateResource(attributes: Template): Resource<Template> {
  const id = attributes.templateId;
  return { id, attributes, links: { self: pathOf(getTemplate, { id }) } };
}

@Controller()
export class TemplatesController {
  constructor(
    private readonly commands: CommandBus,
    private readonly queries: QueryBus,
  ) {}

  @Serves(registerTemplate)
  async register({ body }: Call<typeof registerTemplate>): Promise<Reply<typeof registerTemplate>> {
    const { template, isNew } = await this.commands.execute(new RegisterTemplate(body));
    return new WithStatus(isNew ? 201 : 200, templateResource(template));
  }

  @Serves(listTemplates)
  async list({ query }: Call<typeof listTemplates>): Promise<Reply<typeof listTemplates>> {
    return mapPage(await this.queries.execute(new ListTemplates(query)), templateResource);
  }

  @Serves(getTemplate)
  async get({ params }: Call<typeof getTemplate>): Promise<Reply<typeof getTemplate>> {
    return templateResource(await this.queries.execute(new GetTemplate(params.id)));
  }
}
