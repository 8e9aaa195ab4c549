import { Refusal, type Principal } from '#contracts';
import { expressionsOf, placesReadBy, readsTable, rowsHitBy, touchesSecret } from '#language';
import { frameCase } from '../../decisions/domain/case.js';
import { unreadableIn, type Decision } from '../../decisions/domain/decision.js';
import type { Rulebook } from '../../model/domain/rulebook.js';

export function entitiesReading(book: Rulebook, table: string): string[] {
  const readers = book.programs.filter(
    ({ kind, rules }) => kind === 'entity' && rules.some((rule) => readsTable(rule, table)),
  );
  return readers.map(({ name }) => name);
}

/**
 * The rows of today's table that a logged decision hits. Undefined where no rule would ask the table, and where a row
 * would tell the reader about a value that they may not see.
 */
export function rowsHitIn(book: Rulebook, table: string, logged: Decision, reader: Principal): number[] | undefined {
  try {
    const { rules, facts } = frameCase(book, logged);
    const asking = rules.filter((rule) => readsTable(rule, table));
    const secrets = unreadableIn(logged, reader, book);
    const places = asking.flatMap(expressionsOf).flatMap(placesReadBy);
    if (asking.length === 0 || places.some((place) => touchesSecret(place, secrets))) return undefined;
    return [...(rowsHitBy(asking, facts).get(table) ?? [])];
  } catch (error) {
    // Today's model would not take that request.
    if (error instanceof Refusal) return undefined;
    throw error;
  }
}
