/** Offsets into the expression's text; `end` is exclusive. Trees that were never text have none. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

export type BinaryOperator =
  | 'and'
  | 'or'
  | '=='
  | '!='
  | '<'
  | '<='
  | '>'
  | '>='
  | '+'
  | '-'
  | '*'
  | '/'
  | '%'
  | 'in'
  | 'contains'
  | 'startswith'
  | 'endswith'
  | 'matches'
  | 'before'
  | 'after'
  | 'has_role';

export type Quantifier = 'forall' | 'exists' | 'exists_unique';
export type Aggregate = 'count' | 'sum' | 'min' | 'max' | 'avg' | 'unique';

/** An expression as written. `x is not null` and `x not in y` are `not` around the plain form. */
export type Expression = { readonly span?: Span } & (
  | { readonly kind: 'literal'; readonly value: string | boolean | null }
  | { readonly kind: 'number'; readonly digits: string }
  | { readonly kind: 'list'; readonly items: readonly Expression[] }
  | { readonly kind: 'path'; readonly segments: readonly string[] }
  | { readonly kind: 'unary'; readonly operator: 'not' | 'negate' | 'is_null'; readonly operand: Expression }
  | {
      readonly kind: 'binary';
      readonly operator: BinaryOperator;
      readonly left: Expression;
      readonly right: Expression;
    }
  | {
      readonly kind: 'quantifier';
      readonly quantifier: Quantifier;
      readonly variable: string;
      readonly list: Expression;
      readonly body: Expression;
    }
  | {
      readonly kind: 'aggregate';
      readonly aggregate: Aggregate;
      readonly variable: string;
      readonly list: Expression;
      readonly where?: Expression;
      readonly body?: Expression;
    }
  | {
      readonly kind: 'call';
      readonly name: string;
      readonly args: readonly Expression[];
      /** The column in `table(..).column`. */
      readonly member?: string;
    }
);

/** A fault in an expression. Whoever knows where the text stands turns it into a diagnostic. */
export interface ExpressionProblem {
  readonly severity: 'error' | 'warning';
  readonly code: string;
  readonly message: string;
  readonly suggestion?: string;
  /** A warning about something that can work as it is, which `strictness: strict` therefore lets pass. */
  readonly isAdvice?: boolean;
  readonly span?: Span;
}
