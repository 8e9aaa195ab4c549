import type { Json } from '../json.js';
import type { Read } from './facts.js';
import type { ValueType } from './value-type.js';

/** An expression with its names and types resolved. It is plain JSON, so it travels between services. */
export interface CheckedExpression {
  /** The expression in its canonical spelling. */
  readonly text: string;
  readonly type: ValueType;
  readonly reads: readonly Read[];
  readonly term: Term;
  /** The named values that it uses, directly or through others. Each has its name as its text, and is written out in `term`. */
  readonly values?: readonly CheckedExpression[];
  /** What its text relies on without spelling it out: named values, Enums, tables and the time zone. */
  readonly reliesOn?: readonly string[];
}

/** Text that changes whenever the meaning does. It is the expression's own where that says all. */
export function meaningOf({ text, reliesOn = [] }: CheckedExpression): string {
  return [text, ...reliesOn].join('; ');
}

/** How a value is normalised before an engine sees it. `run/views.ts` defines each. */
export type View =
  'value' | 'instant' | 'day' | 'comparable' | 'kind' | 'presence' | 'identity' | 'id' | 'person' | 'items' | 'node';

export interface FactTerm {
  readonly kind: 'fact';
  /** Where the path starts: in the facts, or at the current item of the enclosing `each` of that depth. */
  readonly root: Read['source'] | number;
  readonly segments: readonly string[];
  readonly view: View;
  readonly type: ValueType;
  /** Whether the path lies in a declared field, where absent means null rather than unknown. */
  readonly declared: boolean;
  /** Whether the model says that the path's parent is an object, so that anything else there is a wrong type. */
  readonly inObject: boolean;
  /** In the view `identity`: only this member of the object counts, or of each item of the list. */
  readonly member?: readonly string[];
  /** In the view `node`: the type of the node whose id the path holds. Without it, the path holds the whole node. */
  readonly nodeType?: string;
  /** In the view `day`: the zone in which an instant's day is taken. */
  readonly timeZone?: string;
  /** For `get`: the path holds objects that many levels deep, and the view and the type are those of their members. */
  readonly keyed?: number;
  /** With `keyed`: the type of the whole, by which each member is read. */
  readonly holder?: ValueType;
  /** Makes it the answer to `reaches`, in place of a path. Each end is a constant, or a fact in the view `node`. */
  readonly reach?: { readonly from: Term; readonly via: string; readonly to: Term };
}

export interface EachTerm {
  readonly kind: 'each';
  readonly list: FactTerm;
  /** 1 for the outermost. */
  readonly depth: number;
  readonly body: Term;
}

/** A decision table. It stays text until an engine needs it, so programs are quick to copy and compare. */
export interface TableTerm {
  readonly kind: 'table';
  readonly name: string;
  readonly digest: string;
  /** The JSON of its `TableIndex`. */
  readonly index: string;
}

export type ConstantTerm =
  | TableTerm
  | { readonly kind: 'constant'; readonly value: string | boolean | null }
  | { readonly kind: 'number'; readonly digits: string }
  | { readonly kind: 'collection'; readonly value: readonly Json[]; readonly type: ValueType };

/** What both engines run: every operator of the language, reduced to primitives over normalised facts. */
export type Term =
  | ConstantTerm
  | FactTerm
  | EachTerm
  | { readonly kind: 'array'; readonly items: readonly Term[] }
  | { readonly kind: 'apply'; readonly primitive: string; readonly args: readonly Term[]; readonly label?: Label };

/** Marks a side of a comparison that is worked out, for an explanation to show. It changes no value. */
export interface Label {
  readonly text: string;
  readonly type: ValueType;
}

export const isConstant = (term: Term): term is ConstantTerm =>
  term.kind === 'constant' || term.kind === 'number' || term.kind === 'collection' || term.kind === 'table';

export function subterms(term: Term): readonly Term[] {
  if (term.kind === 'apply') return term.args;
  if (term.kind === 'array') return term.items;
  return term.kind === 'each' ? [term.list, term.body] : [];
}

export function factsOf(term: Term): FactTerm[] {
  const facts: FactTerm[] = [];
  const gather = (part: Term): void => {
    if (part.kind !== 'fact') subterms(part).forEach(gather);
    else if (part.reach) [part.reach.from, part.reach.to].forEach(gather);
    else facts.push(part);
  };
  gather(term);
  return facts;
}
