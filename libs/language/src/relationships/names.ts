/** How the two ends of a relationship, and the relation between them, are written. */

const NAME = /^[\p{L}\p{N}_][\p{L}\p{M}\p{N}_.-]*$/u;
const LONGEST_NAME = 64;
const LONGEST_ID = 255;

export const GRAPH_NAME_RULE = `1 to ${LONGEST_NAME} letters, digits, "_", "-" or "."`;
export const NODE_RULE = `a type, a colon and an id of 1 to ${LONGEST_ID} characters, such as user:u1`;

/** A relation, or the type of a node. */
export function isGraphName(text: string): boolean {
  return text.length <= LONGEST_NAME && NAME.test(text);
}

/** The type ends at the first colon. The id is any text, and is compared exactly. */
export function isNode(text: string): boolean {
  const colon = text.indexOf(':');
  const id = text.slice(colon + 1);
  return (
    colon > 0 && isGraphName(text.slice(0, colon)) && id !== '' && id.length <= LONGEST_ID && !/[\0\p{Cs}]/u.test(id)
  );
}

/** Names are stored and searched in NFC: in two encodings, a forbidden path would not be found. The id stays as it is. */
export function usualNode(node: string): string {
  return node.replace(/^[^:]*/, (type) => type.normalize());
}

export function idOfNode(node: string): string {
  return node.slice(node.indexOf(':') + 1);
}

/** An id is text or a whole number. Anything else names no node. */
export function nodeOf(type: string, id: unknown): string | undefined {
  if (typeof id !== 'string' && !Number.isSafeInteger(id)) return undefined;
  const node = `${type}:${String(id)}`;
  return isNode(node) ? node : undefined;
}
