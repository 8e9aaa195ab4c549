import { Controller } from '@nestjs/common';
import { CommandBus, QueryBus } from '@nestjs/cqrs';
import { mapPage, pathOf, routes, type GuidanceNote, type Resource, type SearchHit } from '#contracts';
import { Serves, WithStatus, type Call, type Reply } from '#skeleton/http';
import { ListNotes, ReadNote } from '../application/read-notes.js';
import { Search } from '../application/search.js';
import { DeleteNote, SaveNote } from '../application/write-notes.js';

const { listNotes, createNote, getNote, putNote, deleteNote, search } = routes;

const ROUTE_BY_KIND = {
  note: getNote,
  rule: routes.getPolicy,
  override: routes.getDecision,
  approval: routes.getApproval,
};

@Controller()
export class GuidanceController {
  constructor(
    private readonly commands: CommandBus,
    private readonly queries: QueryBus,
  ) {}

  @Serves(listNotes)
  async list({ query }: Call<typeof listNotes>): Promise<Reply<typeof listNotes>> {
    return mapPage(await this.queries.execute(new ListNotes(query)), noteResource);
  }

  @Serves(createNote)
  async create({ body, principal }: Call<typeof createNote>): Promise<Reply<typeof createNote>> {
    return noteResource(await this.commands.execute(new SaveNote(body, principal)));
  }

  @Serves(getNote)
  async get({ params }: Call<typeof getNote>): Promise<Reply<typeof getNote>> {
    return noteResource(await this.queries.execute(new ReadNote(params.id)));
  }

  @Serves(putNote)
  async put({ params, body, principal }: Call<typeof putNote>): Promise<Reply<typeof putNote>> {
    const saved = await this.commands.execute(new SaveNote(body, principal, params.id));
    return new WithStatus(saved.isNew ? 201 : 200, noteResource(saved));
  }

  @Serves(deleteNote)
  delete({ params }: Call<typeof deleteNote>): Promise<Reply<typeof deleteNote>> {
    return this.commands.execute(new DeleteNote(params.id));
  }

  @Serves(search)
  async search({ query, principal }: Call<typeof search>): Promise<Reply<typeof search>> {
    return mapPage(await this.queries.execute(new Search(query, principal)), hitResource);
  }
}

function noteResource({ id, attributes }: Resource<GuidanceNote>): Resource<GuidanceNote> {
  return { id, attributes, links: { self: pathOf(getNote, { id }) } };
}

function hitResource({ id, attributes }: Resource<SearchHit>): Resource<SearchHit> {
  const { kind, ref, entity } = attributes;
  // A built-in finding has no address of its own, so a rule leads to its entity.
  const related =
    kind === 'rule' && entity !== null
      ? pathOf(routes.getConcept, { name: entity })
      : pathOf(ROUTE_BY_KIND[kind], { id: ref });
  return { id, attributes, links: { related } };
}
