import { subterms, type CheckedExpression, type Term } from '../checked.js';
import type { Facts } from '../facts.js';
import { BINARY_OPERATORS, FOLDS, FUNCTIONS, PRIMITIVES, UNARY_OPERATORS } from '../operators/index.js';
import { parseExpression } from '../parse/parse.js';
import { verdictOf } from '../run/evaluate.js';
import type { Expression } from '../syntax.js';
import { operandsOf } from '../tree.js';

/** How many verdicts each part must have taken part in. */
const ENOUGH = 20;

const named = (kind: string, names: string[]) => names.map((name) => `${kind} ${name}`);

const PARTS = [
  ...named('operator', ['and', 'or', ...Object.keys({ ...UNARY_OPERATORS, ...BINARY_OPERATORS })]),
  ...named('list form', Object.keys(FOLDS)),
  ...named('function', ['enum', ...Object.keys(FUNCTIONS)]),
  ...named('primitive', [...PRIMITIVES.keys()]),
];

function partOf(tree: Expression): string[] {
  if (tree.kind === 'call') return [`function ${tree.name}`];
  if (tree.kind === 'quantifier') return [`list form ${tree.quantifier}`];
  if (tree.kind === 'aggregate') return [`list form ${tree.aggregate}`];
  return 'operator' in tree ? [`operator ${tree.operator}`] : [];
}

const partsIn = (tree: Expression): string[] => [...partOf(tree), ...operandsOf(tree).flatMap(partsIn)];

const primitivesIn = (term: Term): string[] => [
  ...(term.kind === 'apply' ? [term.primitive] : []),
  ...subterms(term).flatMap(primitivesIn),
];

const UNKNOWN: Term = { kind: 'apply', primitive: 'negation', args: [{ kind: 'constant', value: null }] };

function without(primitive: string, checked: CheckedExpression): CheckedExpression {
  return JSON.parse(JSON.stringify(checked, (_, part) => (part?.primitive === primitive ? UNKNOWN : part)));
}

/**
 * Which operators, functions and primitives some rules have exercised. Only a known verdict counts, and a primitive
 * counts only where the verdict depended on it: it would be unknown if the primitive gave unknown.
 */
export class Coverage {
  readonly #lacking = new Map(PARTS.map((part) => [part, ENOUGH]));

  get unexercised(): string[] {
    return [...this.#lacking].filter(([, lacking]) => lacking > 0).map(([part]) => part);
  }

  add(checked: CheckedExpression, inputs: readonly Facts[]): void {
    const parsed = parseExpression(checked.text);
    const parts = [...(parsed.ok ? partsIn(parsed.expression) : []), ...named('primitive', primitivesIn(checked.term))];
    const wanted = [...new Set(parts)].filter((part) => this.#lacking.get(part) > 0);
    const known = wanted.length > 0 ? inputs.filter((facts) => verdictOf(checked, facts) !== 'unknown') : [];
    for (const part of wanted) {
      const blinded = part.startsWith('primitive') && without(part.slice('primitive '.length), checked);
      const exercising = blinded ? known.filter((facts) => verdictOf(blinded, facts) === 'unknown') : known;
      this.#lacking.set(part, this.#lacking.get(part) - exercising.length);
    }
  }
}
