import { Controller } from '@nestjs/common';
import { CommandBus, QueryBus } from '@nestjs/cqrs';
import { mapPage, pageOf, routes } from '#contracts';
import { Serves, WithStatus, type Call, type Reply } from '#skeleton/http';
import { CreateConcept } from '../application/create-concept.js';
import { DeleteConcept } from '../application/delete-concept.js';
import { PatchConcept } from '../application/patch-concept.js';
import { PublishChange } from '../application/publish-change.js';
import { ReadModel } from '../application/read-model.js';
import { conceptNamed, conceptsMatching, shownTo } from '../domain/look-up.js';
import { changeReply, conceptResource } from './resources.js';
import { uploadedFiles } from './uploaded-files.js';

const { publishChange, listConcepts, createConcept, getConcept, patchConcept, deleteConcept } = routes;

@Controller()
export class ConceptsController {
  constructor(
    private readonly commands: CommandBus,
    private readonly queries: QueryBus,
  ) {}

  @Serves(publishChange)
  async publish({ principal, query, body }: Call<typeof publishChange>): Promise<Reply<typeof publishChange>> {
    const { prune, overwrite, ...options } = query;
    const command = new PublishChange({ files: uploadedFiles(body), prune, overwrite }, principal, options);
    return changeReply(await this.commands.execute(command), principal, this.queries);
  }

  @Serves(listConcepts)
  async list({ principal, query }: Call<typeof listConcepts>): Promise<Reply<typeof listConcepts>> {
    const { model } = await this.queries.execute(new ReadModel());
    const page = mapPage(pageOf(conceptsMatching(model, query.filter), query), shownTo(principal, model));
    return mapPage(page, conceptResource);
  }

  @Serves(createConcept)
  async create({ principal, query, body }: Call<typeof createConcept>): Promise<Reply<typeof createConcept>> {
    const command = new CreateConcept(body, { author: principal.id, ...query });
    const { created, model, change } = await this.commands.execute(command);
    const concept = shownTo(principal, model)(conceptNamed(model, body.name));
    return new WithStatus(created ? 201 : 200, conceptResource({ ...concept, ...change }));
  }

  @Serves(getConcept)
  async get({ principal, params }: Call<typeof getConcept>): Promise<Reply<typeof getConcept>> {
    const { model } = await this.queries.execute(new ReadModel());
    return conceptResource(shownTo(principal, model)(conceptNamed(model, params.name)));
  }

  @Serves(patchConcept)
  async patch({ principal, params, query, body }: Call<typeof patchConcept>): Promise<Reply<typeof patchConcept>> {
    const command = new PatchConcept(params.name, body.attributes, { author: principal.id, ...query });
    const { previous, model, change } = await this.commands.execute(command);
    return conceptResource({ ...shownTo(principal, previous, model)(conceptNamed(model, params.name)), ...change });
  }

  @Serves(deleteConcept)
  async delete({ principal, params, query }: Call<typeof deleteConcept>): Promise<Reply<typeof deleteConcept>> {
    await this.commands.execute(new DeleteConcept(params.name, { author: principal.id, ...query }));
    return undefined;
  }
}
