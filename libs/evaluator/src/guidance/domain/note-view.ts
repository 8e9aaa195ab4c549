import type { GuidanceNote, Resource } from '#contracts';
import type { Rulebook } from '../../model/domain/rulebook.js';
import { findingNamesOf, type Note } from './passage.js';

const findingNames = new WeakMap<Rulebook, ReadonlySet<string>>();

/** A note may be pinned to a rule that is not published yet, so a misspelt pin is shown rather than refused. */
export function viewOfNote({ id, ...note }: Note, book: Rulebook, score?: number): Resource<GuidanceNote> {
  const known = findingNames.get(book) ?? findingNamesOf(book.programs);
  findingNames.set(book, known);
  return { id, attributes: { ...note, unknownRules: note.rules.filter((rule) => !known.has(rule)), score } };
}
