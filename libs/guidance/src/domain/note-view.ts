import type { GuidanceNote, Resource } from '#contracts';
import type { Note, PublishedRules } from './passage.js';

/** A note may be pinned to a rule that is not published yet, so a misspelt pin is shown rather than refused. */
export function viewOfNote({ id, ...note }: Note, published: PublishedRules, score?: number): Resource<GuidanceNote> {
  return { id, attributes: { ...note, unknownRules: note.rules.filter((rule) => !published.hasRule(rule)), score } };
}
