import { Controller } from '@nestjs/common';
import { CommandBus, QueryBus } from '@nestjs/cqrs';
import { isUpload, routes } from '#contracts';
import type { Concept } from '#language';
import { Serves, WithStatus, type Call, type Reply } from '#skeleton/http';
import { DefineConcepts } from '../application/define-concepts.js';
import { ReadModel } from '../application/read-model.js';
import { conceptNamed, conceptsMatching, shownTo } from '../domain/look-up.js';
import { uploadedFiles } from './uploaded-files.js';

@Controller()
export class DslController {
  constructor(
    private readonly commands: CommandBus,
    private readonly queries: QueryBus,
  ) {}

  @Serves(routes.defineConcept)
  async define({
    principal,
    query,
    body,
  }: Call<typeof routes.defineConcept>): Promise<Reply<typeof routes.defineConcept>> {
    const definitions = isUpload(body) ? { files: uploadedFiles(body) } : body;
    const { created, model, change, names } = await this.commands.execute(
      new DefineConcepts(definitions, { author: principal.id, ...query }),
    );
    const { semanticVersion, diagnostics } = change;
    const shown = (name = ''): Concept => shownTo(principal, model)(conceptNamed(model, name));
    const [concept, concepts] = [shown(names[0]), names.map(shown)];
    return new WithStatus(created ? 201 : 200, { concept, concepts, semanticVersion, diagnostics });
  }

  @Serves(routes.queryConcepts)
  async concepts({ principal, query }: Call<typeof routes.queryConcepts>): Promise<Reply<typeof routes.queryConcepts>> {
    const { version, model } = await this.queries.execute(new ReadModel(query.version));
    return {
      semanticVersion: version.semanticVersion,
      concepts: conceptsMatching(model, query).map(shownTo(principal, model)),
    };
  }

  @Serves(routes.currentVersion)
  async version(): Promise<Reply<typeof routes.currentVersion>> {
    const { version } = await this.queries.execute(new ReadModel());
    return { semanticVersion: version.semanticVersion, lastUpdated: version.createdAt.toISOString() };
  }
}
