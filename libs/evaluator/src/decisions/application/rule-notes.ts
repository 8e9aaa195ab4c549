import type { NoteLink } from '#contracts';

/** All that a decision needs of guidance. It answers from memory. */
export abstract class RuleNotes {
  abstract notesOn(rule: string): readonly NoteLink[] | undefined;
}
