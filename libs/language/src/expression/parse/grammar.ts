import { EmbeddedActionsParser, tokenMatcher, type IToken, type ParserMethod, type TokenType } from '#chevrotain';
import type { Aggregate, BinaryOperator, Expression, Quantifier, Span } from '../syntax.js';
import { MAX_DEPTH } from '../tree.js';
import { MESSAGES } from './messages.js';
import { unquote } from './spelling.js';
import * as token from './tokens.js';

type Rule = ParserMethod<[], Expression>;

export const QUANTIFIERS: readonly Quantifier[] = ['forall', 'exists', 'exists_unique'];
export const AGGREGATES: readonly Aggregate[] = ['count', 'sum', 'min', 'max', 'avg', 'unique'];
const SYMBOLS = ['==', '!=', '<', '<=', '>', '>=', '+', '-', '*', '/', '%'] as const;
const OPERATORS: readonly BinaryOperator[] = [...SYMBOLS, 'in', ...token.WORD_OPERATORS];

export class NestedTooDeep extends Error {}

export function among<Word extends string>(words: readonly Word[], { image }: IToken): Word | undefined {
  const word = image.toLowerCase();
  return words.find((candidate) => candidate === word);
}

export const nameOf = (name: IToken): string =>
  name.tokenType === token.QuotedName ? unquote(name.image) : name.image;

/** A balanced tree, so that a run of thousands of `or`s is only a few levels deep. */
function joined(operator: 'and' | 'or', operands: readonly Expression[]): Expression {
  if (operands.length === 1 && operands[0]) return operands[0];
  const middle = Math.ceil(operands.length / 2);
  const left = joined(operator, operands.slice(0, middle));
  const right = joined(operator, operands.slice(middle));
  const span = left.span && right.span && { start: left.span.start, end: right.span.end };
  return { kind: 'binary', operator, left, right, span };
}

/** The rules of expressions, loosest first. A subclass may add or override rules, then calls `performSelfAnalysis`. */
export abstract class ExpressionGrammar extends EmbeddedActionsParser {
  #depth = 0;

  constructor(tokens: readonly TokenType[]) {
    super([...tokens], { maxLookahead: 1, skipValidations: true, errorMessageProvider: MESSAGES });
  }

  readonly expression: Rule = this.RULE('expression', () => {
    try {
      if (this.#depth++ > MAX_DEPTH) throw new NestedTooDeep();
      return this.chain('or', token.Or, this.conjunction);
    } finally {
      this.#depth--;
    }
  });

  protected readonly conjunction: Rule = this.RULE('conjunction', () => this.chain('and', token.And, this.negation));

  protected readonly negation: Rule = this.RULE('negation', () => this.prefixed('not', token.Not, this.comparison));

  protected readonly comparison: Rule = this.RULE('comparison', () => {
    const first = this.LA(1);
    const left = this.SUBRULE(this.sum);
    const compared = this.OPTION(() =>
      this.OR<Expression>([
        {
          ALT: () => {
            this.CONSUME(token.Is);
            const not = this.OPTION1(() => this.CONSUME(token.Not));
            this.CONSUME(token.Null);
            return this.negatedIf(not, { kind: 'unary', operator: 'is_null', operand: left, span: this.since(first) });
          },
        },
        {
          ALT: () => {
            const not = this.OPTION2(() => this.CONSUME1(token.Not));
            const operator = this.CONSUME(token.Comparison);
            return this.negatedIf(not, this.binary(first, left, operator, this.SUBRULE1(this.sum)));
          },
        },
      ]),
    );
    return compared ?? left;
  });

  protected readonly sum: Rule = this.RULE('sum', () => this.leftToRight(token.Additive, this.product));

  protected readonly product: Rule = this.RULE('product', () => this.leftToRight(token.Multiplicative, this.signed));

  protected readonly signed: Rule = this.RULE('signed', () => this.prefixed('negate', token.Minus, this.primary));

  protected readonly primary: Rule = this.RULE('primary', () =>
    this.OR<Expression>([
      { ALT: () => this.SUBRULE(this.literal) },
      { ALT: () => this.SUBRULE(this.group) },
      { ALT: () => this.SUBRULE(this.list) },
      { GATE: () => this.binds(QUANTIFIERS, 2), ALT: () => this.SUBRULE(this.quantifier) },
      { GATE: () => this.sees(2, token.Open) && this.binds(AGGREGATES, 3), ALT: () => this.SUBRULE(this.aggregate) },
      { GATE: () => this.sees(2, token.Open), ALT: () => this.SUBRULE(this.call) },
      { ALT: () => this.SUBRULE(this.path) },
    ]),
  );

  protected readonly literal: Rule = this.RULE('literal', () => {
    const first = this.LA(1);
    return this.OR<Expression>([
      { ALT: () => ({ kind: 'number', digits: this.CONSUME(token.Numeral).image, span: this.since(first) }) },
      { ALT: () => ({ kind: 'literal', value: unquote(this.CONSUME(token.Text).image), span: this.since(first) }) },
      { ALT: () => this.SUBRULE(this.constant) },
    ]);
  });

  protected readonly constant: Rule = this.RULE('constant', (): Expression => {
    const word = this.CONSUME(token.Constant);
    const value = word.tokenType === token.Null ? null : word.tokenType === token.True;
    return { kind: 'literal', value, span: this.since(word) };
  });

  protected readonly group: Rule = this.RULE('group', () => {
    this.CONSUME(token.Open);
    const inner = this.SUBRULE(this.expression);
    this.CONSUME(token.Close);
    return inner;
  });

  protected readonly list: Rule = this.RULE('list', (): Expression => {
    const first = this.CONSUME(token.OpenList);
    return { kind: 'list', items: this.itemsUntil(token.CloseList), span: this.since(first) };
  });

  protected readonly call: Rule = this.RULE('call', (): Expression => {
    const first = this.CONSUME(token.Name);
    this.CONSUME(token.Open);
    const args = this.itemsUntil(token.Close);
    const name = nameOf(first).toLowerCase();
    const member = this.OPTION({
      GATE: () => name === 'table',
      DEF: () => {
        this.CONSUME(token.Dot);
        return nameOf(this.CONSUME(token.Member));
      },
    });
    return { kind: 'call', name, args, ...(member !== undefined && { member }), span: this.since(first) };
  });

  protected readonly path: Rule = this.RULE('path', (): Expression => {
    const first = this.CONSUME(token.Name);
    const segments = [nameOf(first)];
    this.MANY(() => {
      this.CONSUME(token.Dot);
      segments.push(nameOf(this.CONSUME(token.Member)));
    });
    return { kind: 'path', segments, span: this.since(first) };
  });

  protected readonly quantifier: Rule = this.RULE('quantifier', (): Expression => {
    const first = this.CONSUME(token.Name);
    const binding = this.binding();
    this.CONSUME(token.Colon);
    // Brackets end the body, so that `forall x in xs: (..) and y` is about `y` once.
    const body = this.OR([{ ALT: () => this.SUBRULE(this.group) }, { ALT: () => this.SUBRULE(this.expression) }]);
    const quantifier = among(QUANTIFIERS, first) ?? 'forall';
    return { kind: 'quantifier', quantifier, ...binding, body, span: this.since(first) };
  });

  protected readonly aggregate: Rule = this.RULE('aggregate', (): Expression => {
    const first = this.CONSUME(token.Name);
    this.CONSUME(token.Open);
    const binding = this.binding();
    const [where, body] = [token.Where, token.Colon].map((opener, index) =>
      this.option(index, () => {
        this.CONSUME(opener);
        return this.subrule(index, this.expression);
      }),
    );
    this.CONSUME(token.Close);
    const aggregate = among(AGGREGATES, first) ?? 'count';
    return { kind: 'aggregate', aggregate, ...binding, where, body, span: this.since(first) };
  });

  protected since(first: IToken): Span {
    const last = this.LA(0);
    return { start: first.startOffset, end: last.startOffset + last.image.length };
  }

  protected sees(ahead: number, type: TokenType): boolean {
    return tokenMatcher(this.LA(ahead), type);
  }

  /** Whether one of `words` comes next, with `<name> in` that far ahead. */
  protected binds(words: readonly string[], ahead: number): boolean {
    return this.sees(ahead + 1, token.In) && this.sees(ahead, token.Name) && among(words, this.LA(1)) !== undefined;
  }

  private binding(): { variable: string; list: Expression } {
    const variable = nameOf(this.CONSUME1(token.Name));
    this.CONSUME(token.In);
    const list = this.OR1([
      { GATE: () => this.sees(2, token.Open), ALT: () => this.SUBRULE(this.call) },
      { ALT: () => this.SUBRULE(this.path) },
      { ALT: () => this.SUBRULE(this.list) },
    ]);
    return { variable, list };
  }

  private itemsUntil(closer: TokenType): Expression[] {
    const items: Expression[] = [];
    this.MANY_SEP({ SEP: token.Comma, DEF: () => items.push(this.SUBRULE(this.expression)) });
    this.CONSUME(closer);
    return items;
  }

  private chain(operator: 'and' | 'or', separator: TokenType, operand: Rule): Expression {
    const operands = [this.SUBRULE(operand)];
    this.MANY(() => {
      this.CONSUME(separator);
      operands.push(this.SUBRULE1(operand));
    });
    return this.ACTION(() => joined(operator, operands));
  }

  private leftToRight(operators: TokenType, operand: Rule): Expression {
    const first = this.LA(1);
    let result = this.SUBRULE(operand);
    this.MANY(() => {
      result = this.binary(first, result, this.CONSUME(operators), this.SUBRULE1(operand));
    });
    return result;
  }

  protected prefixed(operator: 'not' | 'negate', prefix: TokenType, rule: Rule): Expression {
    const prefixes: IToken[] = [];
    this.MANY(() => prefixes.push(this.CONSUME(prefix)));
    return prefixes.reduceRight<Expression>(
      (operand, first) => ({ kind: 'unary', operator, operand, span: this.since(first) }),
      this.SUBRULE(rule),
    );
  }

  protected binary(first: IToken, left: Expression, operator: IToken, right: Expression): Expression {
    // The one spelling that is not an operator's own name is `=`.
    return { kind: 'binary', operator: among(OPERATORS, operator) ?? '==', left, right, span: this.since(first) };
  }

  private negatedIf(not: IToken | undefined, operand: Expression): Expression {
    return not ? { kind: 'unary', operator: 'not', operand, span: operand.span } : operand;
  }
}
