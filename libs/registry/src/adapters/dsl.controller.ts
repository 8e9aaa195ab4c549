import { Controller } from '@nestjs/common';
import { CommandBus, QueryBus } from '@nestjs/cqrs';
import { routes } from '#contracts';
import { Serves, WithStatus, type Call, type Reply } from '#skeleton/http';
import { DefineConcept } from '../application/define-concept.js';
import { ReadModel } from '../application/read-model.js';
import { conceptNamed, conceptsMatching } from '../domain/look-up.js';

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
    const { created, model, change } = await this.commands.execute(
      new DefineConcept(body.concept, { author: principal.id, ...query }),
    );
    const { semanticVersion, diagnostics } = change;
    const concept = conceptNamed(model, body.concept.name);
    return new WithStatus(created ? 201 : 200, { concept, semanticVersion, diagnostics });
  }

  @Serves(routes.queryConcepts)
  async concepts({ query }: Call<typeof routes.queryConcepts>): Promise<Reply<typeof routes.queryConcepts>> {
    const { version, model } = await this.queries.execute(new ReadModel(query.version));
    return { semanticVersion: version.semanticVersion, concepts: conceptsMatching(model, query) };
  }

  @Serves(routes.currentVersion)
  async version(): Promise<Reply<typeof routes.currentVersion>> {
    const { version } = await this.queries.execute(new ReadModel());
    return { semanticVersion: version.semanticVersion, lastUpdated: version.createdAt.toISOString() };
  }
}
