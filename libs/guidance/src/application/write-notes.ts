import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { notFound, type GuidanceNote, type NoteDraft, type Principal, type Resource } from '#contracts';
import { Clock, Ids, UnitOfWork } from '#skeleton/runtime';
import { viewOfNote } from '../domain/note-view.js';
import { RuleNotesCache } from './rule-notes-cache.js';
import { NoteStore, RuleSource } from './ports.js';

interface SavedNote extends Resource<GuidanceNote> {
  readonly isNew: boolean;
}

export class SaveNote extends Command<SavedNote> {
  constructor(
    readonly draft: NoteDraft,
    readonly author: Principal,
    /** Without it, the note is a new one. */
    readonly id?: string,
  ) {
    super();
  }
}

@CommandHandler(SaveNote)
export class SaveNoteHandler implements ICommandHandler<SaveNote> {
  constructor(
    private readonly store: NoteStore,
    private readonly ruleNotes: RuleNotesCache,
    private readonly rules: RuleSource,
    private readonly work: UnitOfWork,
    private readonly clock: Clock,
    private readonly ids: Ids,
  ) {}

  async execute({ draft, author, id = this.ids.next() }: SaveNote): Promise<SavedNote> {
    const published = await this.rules.read();
    return this.work.transaction(async () => {
      await this.work.lock(`note ${id}`);
      const before = await this.store.find(id);
      const now = this.clock.now().toISOString();
      const note = {
        ...{ ...draft, id, rules: [...new Set(draft.rules)], source: draft.source ?? null },
        ...{ createdAt: before?.createdAt ?? now, updatedAt: now, updatedBy: author.id },
      };
      await this.store.save(note);
      this.work.afterCommit(() => this.ruleNotes.catchUp());
      return { ...viewOfNote(note, published), isNew: !before };
    });
  }
}

export class DeleteNote extends Command<undefined> {
  constructor(readonly id: string) {
    super();
  }
}

@CommandHandler(DeleteNote)
export class DeleteNoteHandler implements ICommandHandler<DeleteNote> {
  constructor(
    private readonly store: NoteStore,
    private readonly ruleNotes: RuleNotesCache,
    private readonly work: UnitOfWork,
  ) {}

  execute({ id }: DeleteNote): Promise<undefined> {
    return this.work.transaction(async () => {
      await this.work.lock(`note ${id}`);
      if (!(await this.store.remove(id))) throw notFound('guidance note', id);
      this.work.afterCommit(() => this.ruleNotes.catchUp());
      return undefined;
    });
  }
}
