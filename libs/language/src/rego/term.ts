import type { Term } from '../expression/checked.js';
import { primitiveNamed } from '../expression/operators/index.js';
import { constantValue } from '../expression/run/compile.js';
import { Layouts, type Layout } from '../expression/run/layout.js';
import { isValues } from '../expression/values/value.js';
import { regoString, scalarText } from './text.js';
import { isConjunction, regoOfThresholds, thresholdOf } from './threshold.js';

const WIDTH = 90;

interface Place {
  readonly layouts: Layouts;
  /** The Rego variable that holds the current item at each depth. */
  readonly variables: ReadonlyMap<number, string>;
  readonly nesting: number;
}

/** On one line where that fits, else one item a line. */
export function bracketed(open: string, items: readonly string[], close: string): string {
  const line = items.join(', ');
  if (line.length <= WIDTH && !line.includes('\n')) return open + line + close;
  return `${open}\n${items.map((item) => `\t${item.replaceAll('\n', '\n\t')},\n`).join('')}${close}`;
}

function write(term: Term, place: Place): string {
  const all = (terms: readonly Term[]): string[] => terms.map((part) => write(part, place));
  switch (term.kind) {
    case 'fact': {
      const item = typeof term.root === 'number' ? place.variables.get(term.root) : undefined;
      return `get(${item ?? 'facts'}, ${regoString(place.layouts.slotOf(term).name)})`;
    }
    case 'each': {
      const nesting = place.nesting + 1;
      const item = nesting === 1 ? 'item' : `item_${nesting}`;
      const variables = new Map(place.variables).set(term.depth, item);
      const body = write(term.body, { layouts: place.layouts.inside(term), variables, nesting });
      const list = write(term.list, place);
      return bracketed('if_list(', [list, `[${body} | some ${item} in ${list}]`], ')');
    }
    case 'array':
      return bracketed('[', all(term.items), ']');
    case 'apply': {
      const { name, variadic } = primitiveNamed(term.primitive);
      return variadic ? bracketed(`${name}([`, all(term.args), '])') : bracketed(`${name}(`, all(term.args), ')');
    }
    default: {
      const value = constantValue(term);
      return value === undefined || isValues(value) ? 'unknown' : scalarText(value, regoString);
    }
  }
}

/** One branch of a Rego rule's value. Whatever follows it is the value otherwise. */
export function branch(value: string, conditions: readonly string[]): string {
  return `${value} if {\n${conditions.map((condition) => `\t${condition}\n`).join('')}} else := `;
}

/** The value of a rule's function. */
export function regoOfCondition(term: Term, layout: Layout): string {
  const threshold = isConjunction(term) ? thresholdOf(term) : undefined;
  const earlyExit = threshold ? branch('false', regoOfThresholds([threshold], layout)) : '';
  return `${earlyExit}verdict(${write(term, { layouts: new Layouts([layout]), variables: new Map(), nesting: 0 })})`;
}
