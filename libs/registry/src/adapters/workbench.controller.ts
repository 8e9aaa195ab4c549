import { Controller } from '@nestjs/common';
import { QueryBus } from '@nestjs/cqrs';
import { notFound, routes } from '#contracts';
import { regoOf, regoOfRule, toDocuments, toYamlFile, type Program } from '#language';
import { Serves, type Call, type Reply } from '#skeleton/http';
import { Ids } from '#skeleton/runtime';
import { PreviewChange } from '../application/preview-change.js';
import { ReadVersion } from '../application/read-version.js';
import { conceptNamed } from '../domain/look-up.js';
import { outlineOf } from '../domain/outline.js';

const { getOutline, getConceptRego, getConceptSource, previewChange } = routes;

@Controller()
export class WorkbenchController {
  constructor(
    private readonly queries: QueryBus,
    private readonly ids: Ids,
  ) {}

  @Serves(getOutline)
  async outline({ params: { name }, query: { at } }: Call<typeof getOutline>): Promise<Reply<typeof getOutline>> {
    return { id: name, attributes: outlineOf(await this.programNamed(name, at)) };
  }

  @Serves(getConceptRego)
  async rego({ params, query: { rule, at } }: Call<typeof getConceptRego>): Promise<Reply<typeof getConceptRego>> {
    const program = await this.programNamed(params.name, at);
    if (rule === undefined) return { mediaType: 'text/plain', content: regoOf(program) };
    if (!program.rules.some(({ id, key }) => id === rule || key === rule)) throw notFound('rule', rule);
    return { mediaType: 'text/plain', content: regoOfRule(program, rule) };
  }

  @Serves(getConceptSource)
  async source({
    principal,
    params: { name },
    query: { at },
  }: Call<typeof getConceptSource>): Promise<Reply<typeof getConceptSource>> {
    const { model, version, shownTo } = await this.queries.execute(new ReadVersion(at));
    const file = toYamlFile(name, toDocuments(shownTo(principal)(conceptNamed(model, name))));
    return { id: name, attributes: { ...file, semanticVersion: version.semanticVersion } };
  }

  @Serves(previewChange)
  async preview({ principal, body }: Call<typeof previewChange>): Promise<Reply<typeof previewChange>> {
    return { id: this.ids.next(), attributes: await this.queries.execute(new PreviewChange(body, principal)) };
  }

  private async programNamed(name: string, at: number | undefined): Promise<Program> {
    const program = (await this.queries.execute(new ReadVersion(at))).model.program(name);
    if (!program) throw notFound('entity or Policy', name);
    return program;
  }
}
