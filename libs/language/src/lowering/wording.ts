import { listed } from '../english.js';
import { statement } from '../expression/describe.js';
import type { Expression } from '../expression/index.js';
import { chainOf } from '../expression/tree.js';
import { all } from './trees.js';

const MOST_LISTED = 12;

/** "a, b or c", cut short where the list is long. */
export function oneOf(words: readonly (string | number)[]): string {
  const rest = words.length - MOST_LISTED;
  return listed([...words.slice(0, MOST_LISTED), ...(rest > 0 ? [`${rest} more`] : [])], 'or');
}

/** How to make a condition false: by providing what it finds missing, or else by undoing the rest of it. */
export function remedyFor(condition: Expression): string {
  const terms = chainOf(condition, 'and');
  const missing = terms.flatMap((term) => missingPathOf(term) ?? []);
  const rest = terms.filter((term) => missingPathOf(term) === undefined);
  if (rest.length === 0) return `Provide ${oneOf(missing)}.`;
  const undone = statement(all(...rest), false);
  return missing.length > 0 ? `Provide ${oneOf(missing)}, or make sure that ${undone}.` : `Make sure that ${undone}.`;
}

function missingPathOf(term: Expression): string | undefined {
  let operand: Expression | undefined;
  if (term.kind === 'unary' && term.operator === 'is_null') operand = term.operand;
  if (term.kind === 'call' && term.name === 'is_blank') operand = term.args[0];
  return operand?.kind === 'path' ? operand.segments.join('.') : undefined;
}
