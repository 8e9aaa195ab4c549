import type { Term } from '../expression/checked.js';
import { primitiveNamed } from '../expression/operators/index.js';
import { allOf, both } from '../expression/operators/logic.js';
import { constantValue } from '../expression/run/compile.js';
import type { Layouts } from '../expression/run/layout.js';
import { isValues } from '../expression/values/value.js';
import { regoString, scalarText } from './text.js';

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

/** An `and` is false as soon as one of its thresholds is not met, which is the usual case and is quick to see. */
function earlyExitOf(term: Term, place: Place): string {
  if (term.kind !== 'apply' || ![both.name, allOf.name].includes(term.primitive)) return '';
  for (const part of term.args) {
    if (part.kind !== 'apply') continue;
    const [{ opposite }, [fact, limit]] = [primitiveNamed(part.primitive), part.args];
    if (opposite === undefined || fact?.kind !== 'fact' || limit?.kind !== 'number') continue;
    const read = `value := facts[${regoString(place.layouts.slotOf(fact).name)}]`;
    return `false if {\n\t${read}\n\tis_number(value)\n\tvalue ${opposite} ${write(limit, place)}\n} else := `;
  }
  return '';
}

/** The value of a rule's function. */
export function regoOfCondition(term: Term, layouts: Layouts): string {
  const place = { layouts, variables: new Map<number, string>(), nesting: 0 };
  return `${earlyExitOf(term, place)}verdict(${write(term, place)})`;
}
