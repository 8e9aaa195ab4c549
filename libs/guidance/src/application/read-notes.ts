import { Query, QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import { mapPage, notFound, type GuidanceNote, type Page, type Resource } from '#contracts';
import { viewOfNote } from '../domain/note-view.js';
import { refOf } from '../domain/passage.js';
import { NoteStore, RuleSource, type NoteQuery } from './ports.js';
import { Ranker } from './ranker.js';

export class ReadNote extends Query<Resource<GuidanceNote>> {
  constructor(readonly id: string) {
    super();
  }
}

@QueryHandler(ReadNote)
export class ReadNoteHandler implements IQueryHandler<ReadNote> {
  constructor(
    private readonly store: NoteStore,
    private readonly rules: RuleSource,
  ) {}

  async execute({ id }: ReadNote): Promise<Resource<GuidanceNote>> {
    const note = await this.store.find(id);
    if (!note) throw notFound('guidance note', id);
    return viewOfNote(note, await this.rules.read());
  }
}

export class ListNotes extends Query<Page<Resource<GuidanceNote>>> {
  constructor(readonly query: NoteQuery) {
    super();
  }
}

@QueryHandler(ListNotes)
export class ListNotesHandler implements IQueryHandler<ListNotes> {
  constructor(
    private readonly store: NoteStore,
    private readonly ranker: Ranker,
    private readonly rules: RuleSource,
  ) {}

  async execute({ query }: ListNotes): Promise<Page<Resource<GuidanceNote>>> {
    const published = await this.rules.read();
    if (!query.q?.trim()) return mapPage(await this.store.list(query), (note) => viewOfNote(note, published));

    const { matches, meta } = await this.ranker.rank(query.q, ['note']);
    const scores = new Map(matches.map(({ id, score }) => [refOf(id), score]));
    const page = await this.store.list(query, [...scores.keys()]);
    return { ...mapPage(page, (note) => viewOfNote(note, published, scores.get(note.id))), meta };
  }
}
