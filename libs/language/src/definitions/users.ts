import type { Concept, Concepts } from '../model/concept.js';

const USES_UNITS = /\b(?:quantity|convert|metric)\(|"(?:unit|base)":/;
const WRITTEN_OUT: readonly string[] = ['Unit', 'Pattern', 'Metric', 'Enum', 'Table'];
const USERS: readonly string[] = ['Entity', 'Policy', 'Metric', 'Unit', 'Instance'];

/**
 * The concepts whose meaning may change with these definitions, each with the one that causes it. Expressions name
 * definitions inside their text, so this searches the text. It may find too many, which costs only their checking.
 */
export function usersOf(changed: readonly Concept[], concepts: Concepts): Map<string, string> {
  const users = new Map<string, string>();
  const pending = changed
    .filter(({ type }) => WRITTEN_OUT.includes(type))
    .map((concept) => ({ concept, cause: concept.name }));
  if (pending.length === 0) return users;
  const waiting = new Map<Concept, string>();
  for (const concept of concepts.values()) {
    if (USERS.includes(concept.type)) waiting.set(concept, JSON.stringify(concept.attributes));
  }
  for (const { concept, cause } of pending) {
    // Quotes and backslashes are escaped in an expression; what comes before them is not.
    const [stem = ''] = concept.name.split(/['"\\\u2028\u2029]/);
    for (const [user, text] of waiting) {
      if (concept.type === 'Unit' ? !USES_UNITS.test(text) : !text.includes(stem)) continue;
      waiting.delete(user);
      users.set(user.name, cause);
      if (user.type === 'Metric' || user.type === 'Entity') pending.push({ concept: user, cause });
    }
  }
  return users;
}
