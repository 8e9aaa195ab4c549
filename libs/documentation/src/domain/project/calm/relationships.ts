import { at, keysAt, listAt, textAt } from '../../loose.js';

export interface Relationship {
  readonly id: string;
  /** The ids of nodes. */
  readonly from: readonly string[];
  readonly to: readonly string[];
  readonly label: string;
  /** Why it has no ends. */
  readonly fault?: string;
}

export const idOf = (element: unknown): string => textAt(element, 'unique-id') || textAt(element, 'uniqueId');

/** The schema has the first name of each end. Files that people write have the others too. */
const SOURCE = ['source', 'source-node', 'from'];
const DESTINATION = ['destination', 'destination-node', 'target', 'to'];

const TYPES = new Map([
  ['connects', { label: 'connects to', from: SOURCE, to: DESTINATION }],
  ['interacts', { label: 'uses', from: ['actor', ...SOURCE], to: ['nodes', ...DESTINATION] }],
  ['deployed-in', { label: 'deployed in', from: ['nodes', ...SOURCE], to: ['container', ...DESTINATION] }],
  ['composed-of', { label: 'contains', from: ['container', ...SOURCE], to: ['nodes', ...DESTINATION] }],
]);

/** An end is an id, an object with a `node`, or a list of these. */
const nodesIn = (end: unknown): string[] =>
  [end]
    .flat()
    .map((one) => textAt(one) || textAt(one, 'node'))
    .filter(Boolean);

/** The type is a key that holds the ends or, as in the first drafts, a string with the ends beside it. */
export function relationshipOf(declared: unknown): Relationship {
  const id = idOf(declared);
  const stated = at(declared, 'relationship-type');
  const keys = keysAt(stated);
  const name = textAt(stated) || (keys.find((key) => TYPES.has(key)) ?? keys[0] ?? '');
  const unread = (fault: string): Relationship => ({ id, from: [], to: [], label: '', fault });
  if (name === '') return unread('has no relationship-type');
  if (name === 'options') return unread('offers options between which no choice has been made');

  const type = TYPES.get(name) ?? { label: name, from: SOURCE, to: DESTINATION };
  const holders = [at(stated, name), at(declared, name), at(declared, 'parties'), declared];
  const endNamed = (names: readonly string[]): string[] | undefined =>
    holders.flatMap((holder) => names.map((key) => nodesIn(at(holder, key)))).find((nodes) => nodes.length > 0);
  // A bare list of parties says nothing of which contains which.
  const parties = type.to.includes('container') || type.from.includes('container') ? [] : listAt(declared, 'parties');
  const from = endNamed(type.from) ?? nodesIn(parties.slice(0, 1));
  const to = endNamed(type.to) ?? nodesIn(parties.slice(1));
  if (from.length === 0 || to.length === 0) return unread('does not name both of its ends');
  const protocol = name === 'connects' ? holders.map((holder) => textAt(holder, 'protocol')).find(Boolean) : undefined;
  return { id, from, to, label: protocol ?? type.label };
}
