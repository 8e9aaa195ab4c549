import { referencesOf, type Concept } from '#language';
import { sortedBy } from './text.js';

/** Expressions name these in quotes, as in `matches(code, 'Postcode')`. */
const DEFINITIONS: readonly string[] = ['Pattern', 'Metric', 'Unit', 'Enum', 'Table'];

/** The concepts that a project names, and all that these refer to, by name. Without names, the whole model. */
export function conceptsInScope(concepts: readonly Concept[], names: readonly string[] | null | undefined): Concept[] {
  const sorted = sortedBy(concepts, ({ name }) => name);
  if (!names) return sorted;
  const byName = new Map(concepts.map((concept) => [concept.name, concept]));
  const definitions = concepts.filter(({ type }) => DEFINITIONS.includes(type));
  const reached = new Set(names);
  for (const name of reached) {
    const concept = byName.get(name);
    if (!concept) continue;
    const text = JSON.stringify(concept.attributes);
    const quoted = definitions.filter((definition) => isQuotedIn(text, definition.name));
    for (const used of [...referencesOf(concept), ...quoted]) reached.add(used.name);
  }
  return sorted.filter(({ name }) => reached.has(name));
}

function isQuotedIn(json: string, name: string): boolean {
  const escaped = JSON.stringify(name).slice(1, -1);
  return [`'${escaped}'`, `\\"${escaped}\\"`, `"unit":"${escaped}"`].some((form) => json.includes(form));
}
