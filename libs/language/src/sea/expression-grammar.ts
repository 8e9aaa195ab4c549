import type { IToken } from '#chevrotain';
import type { Expression, Span } from '../expression/index.js';
import { AGGREGATES, among, ExpressionGrammar, NestedTooDeep, QUANTIFIERS } from '../expression/parse/grammar.js';
import * as token from '../expression/parse/tokens.js';
import { mapFreePaths } from '../expression/rewrite.js';
import { isTooDeep } from '../expression/tree.js';
import { call, literal, path } from '../lowering/trees.js';
import * as short from './shorthand.js';
import { errorAt, SeaSyntaxError } from './syntax.js';
import { CloseBlock, digitsOf, During, OpenBlock, SEA_TOKENS, textOf } from './tokens.js';

/** Each aggregate over a group repeats the group's key and condition. */
const MAX_REPEATED = 65_536;

function refuse({ image, startOffset }: IToken, message: string, suggestion?: string): never {
  throw new SeaSyntaxError(errorAt({ text: image, offset: startOffset }, 'EXPRESSION_SYNTAX', message, suggestion));
}

/** The shared grammar with SEA's additions, each of which it writes out in the shared syntax tree. */
export class SeaExpressionGrammar extends ExpressionGrammar {
  #isGrouping = false;
  #group: (short.Group & { readonly size: number }) | undefined;
  #repeated = 0;

  constructor() {
    super(SEA_TOKENS);
    this.performSelfAnalysis();
  }

  /** Reads one expression from the start of the tokens. What stops it is in `errors`. */
  read(tokens: IToken[]): Expression {
    [this.#isGrouping, this.#group, this.#repeated] = [false, undefined, 0];
    this.input = tokens;
    return this.expression();
  }

  protected override readonly signed = this.OVERRIDE_RULE('signed', () =>
    this.prefixed('negate', token.Minus, this.cast),
  );

  private readonly cast = this.RULE('cast', (): Expression => {
    const first = this.LA(1);
    const value = this.OR<Expression>([
      { GATE: () => this.isWord('group_by') && this.sees(2, token.Open), ALT: () => this.SUBRULE(this.grouping) },
      { GATE: () => this.isWord('role') && this.isRoleName(), ALT: () => this.SUBRULE(this.role) },
      { GATE: () => this.isOverWholeList(), ALT: () => this.SUBRULE(this.total) },
      { GATE: () => this.sees(2, token.Text), ALT: () => this.SUBRULE(this.quantity) },
      { ALT: () => this.SUBRULE(this.primary) },
    ]);
    const unit = this.textAfter('as', 0);
    return this.ACTION(() =>
      unit ? this.spanning(first, short.unitCall('convert', value, textOf(unit.image))) : value,
    );
  });

  private readonly quantity = this.RULE('quantity', (): Expression => {
    const first = this.CONSUME(token.Numeral);
    const amount: Expression = { kind: 'number', digits: digitsOf(first.image), span: this.since(first) };
    return this.spanning(first, short.unitCall('quantity', amount, textOf(this.CONSUME(token.Text).image)));
  });

  protected override readonly literal = this.OVERRIDE_RULE('literal', (): Expression => {
    const first = this.LA(1);
    const value = this.OR<Expression>([
      { ALT: () => ({ kind: 'number', digits: digitsOf(this.CONSUME(token.Numeral).image) }) },
      { ALT: () => literal(textOf(this.CONSUME(token.Text).image)) },
      { ALT: () => this.SUBRULE(this.constant) },
    ]);
    return this.spanning(first, value);
  });

  private readonly role = this.RULE('role', (): Expression => {
    const first = this.CONSUME(token.Name);
    this.CONSUME(token.Comparison);
    const name = this.SUBRULE(this.path);
    this.CONSUME1(token.Comparison);
    const text = name.kind === 'path' ? name.segments.join('.') : '';
    return this.spanning(first, call(short.ROLE_NAME, { ...literal(text), span: name.span }));
  });

  private readonly range = this.RULE('range', (): short.Range => {
    const variable = this.CONSUME(token.Name).image.replaceAll('`', '');
    this.CONSUME(token.In);
    const list = this.OR([{ ALT: () => this.SUBRULE(this.path) }, { ALT: () => this.SUBRULE(this.list) }]);
    const entity = this.textAfter('of', 0);
    const window = this.OPTION1({
      GATE: () => this.isWord('over') && this.LA(2).image.toLowerCase() === 'last',
      DEF: () =>
        [
          this.CONSUME2(token.Name),
          this.CONSUME3(token.Name),
          this.CONSUME(token.Numeral),
          this.CONSUME1(token.Text),
        ] as const,
    });
    const where = this.where();
    return this.ACTION(() => {
      const recent = window && short.isRecent(variable, digitsOf(window[2].image), textOf(window[3].image));
      if (window && !recent)
        refuse(window[3], 'This is no unit of time.', 'Use seconds, minutes, hours, days or weeks.');
      return [recent, where].reduce(short.narrowed, this.rangeOver(variable, list, entity));
    });
  });

  protected override readonly quantifier = this.OVERRIDE_RULE('quantifier', (): Expression => {
    const first = this.CONSUME(token.Name);
    const range = this.SUBRULE(this.range);
    this.CONSUME(token.Colon);
    const body = this.OR([{ ALT: () => this.SUBRULE(this.group) }, { ALT: () => this.SUBRULE(this.expression) }]);
    return this.ACTION(() =>
      this.spanning(first, short.quantified(among(QUANTIFIERS, first) ?? 'forall', range, this.within(range, body))),
    );
  });

  protected override readonly aggregate = this.OVERRIDE_RULE('aggregate', (): Expression => {
    const first = this.CONSUME(token.Name);
    this.CONSUME(token.Open);
    const range = this.SUBRULE(this.range);
    const body = this.OPTION(() => {
      this.CONSUME(token.Colon);
      return this.SUBRULE(this.expression);
    });
    this.CONSUME(token.Close);
    return this.ACTION(() => this.folded(first, range, body));
  });

  /** `count(flows)`, `sum(flows.quantity)`, and the same over a group. */
  private readonly total = this.RULE('total', (): Expression => {
    const first = this.CONSUME(token.Name);
    this.CONSUME(token.Open);
    const name = this.CONSUME1(token.Name).image;
    const entity = this.textAfter('of', 0);
    const member = this.OPTION1(() => {
      this.CONSUME(token.Dot);
      return this.CONSUME(token.Member).image;
    });
    const where = this.where();
    this.CONSUME(token.Close);
    return this.ACTION(() => {
      const variable =
        name === this.#group?.variable ? `other_${name}` : (short.ITEM_NAMES.get(name.toLowerCase()) ?? '');
      const range = short.narrowed(
        this.rangeOver(variable, path(name), entity),
        where && short.aboutItem(variable, where),
      );
      return this.folded(first, range, member === undefined ? undefined : path(variable, member));
    });
  });

  private readonly grouping = this.RULE('grouping', (): Expression => {
    const first = this.CONSUME(token.Name);
    this.ACTION(() => {
      if (this.#isGrouping) refuse(first, 'One group_by cannot stand inside another.');
      this.#isGrouping = true;
    });
    this.CONSUME(token.Open);
    const range = this.SUBRULE(this.range);
    this.CONSUME(token.Colon);
    const key = this.SUBRULE(this.expression);
    this.CONSUME(token.Close);
    this.ACTION(() => {
      const { start, end } = this.since(first);
      this.#group = { ...range, key: this.within(range, key), size: end - start };
    });
    this.CONSUME(OpenBlock);
    const body = this.SUBRULE1(this.expression);
    this.CONSUME(CloseBlock);
    [this.#isGrouping, this.#group] = [false, undefined];
    return this.ACTION(() => this.spanning(first, short.quantified('forall', range, this.within(range, body))));
  });

  protected override binary(first: IToken, left: Expression, operator: IToken, right: Expression): Expression {
    const plain = super.binary(first, left, operator, right);
    if (this.RECORDING_PHASE || plain.kind !== 'binary') return plain;
    if (operator.tokenType !== During)
      return this.spanning(first, short.roleTest(left, plain.operator, right) ?? plain);
    const ends = short.argumentsOf('interval', right);
    if (ends.length === 2) return this.spanning(first, call('during', left, ...ends));
    return refuse(operator, '"during" needs an interval.', 'Write: during interval("09:00", "17:00").');
  }

  private textAfter(word: string, index: number): IToken | undefined {
    return this.option(index, {
      GATE: () => this.isWord(word) && this.sees(2, token.Text),
      DEF: () => {
        this.consume(9, token.Name);
        return this.consume(9, token.Text);
      },
    });
  }

  private where(): Expression | undefined {
    const where = this.OPTION9(() => {
      this.CONSUME(token.Where);
      return this.SUBRULE9(this.expression);
    });
    return this.ACTION(() => where && shallow(where));
  }

  private rangeOver(variable: string, written: Expression, entity: IToken | undefined): short.Range {
    const name = written.kind === 'path' ? written.segments.join('.') : '';
    const group = this.#group;
    const list = short.ITEM_NAMES.has(name.toLowerCase())
      ? { ...path(name.toLowerCase()), span: written.span }
      : written;
    const isOf = entity && short.isOf(variable, { ...literal(textOf(entity.image)), span: spanOf(entity) });
    if (name !== group?.variable) return short.narrowed({ variable, list }, isOf);
    if (variable === name) refuse(this.LA(0), `"${name}" is the group. Give its items another name.`);
    if ((this.#repeated += group.size) > MAX_REPEATED) throw new NestedTooDeep();
    return short.narrowed(short.membersOf(group, variable), isOf);
  }

  private folded(first: IToken, range: short.Range, body: Expression | undefined): Expression {
    const where = range.where && this.within(range, range.where);
    return this.spanning(
      first,
      short.aggregated(among(AGGREGATES, first) ?? 'count', { ...range, where }, body && this.within(range, body)),
    );
  }

  private within({ variable, list }: short.Range, tree: Expression): Expression {
    if (list.kind !== 'path' || list.segments.join('.') !== 'flows') return shallow(tree);
    return mapFreePaths(shallow(tree), (segments) =>
      segments[0] === variable ? short.withoutName(segments) : segments,
    );
  }

  private isWord(word: string): boolean {
    return this.LA(1).image.toLowerCase() === word;
  }

  private isRoleName(): boolean {
    const images = [2, 4, 6].map((ahead) => this.LA(ahead).image).join(' ');
    return this.sees(3, token.Name) && /^< (?:> |\. >$)/.test(images);
  }

  private isOverWholeList(): boolean {
    const name = this.LA(3).image;
    const isList = short.ITEM_NAMES.has(name.toLowerCase()) || name === this.#group?.variable;
    return isList && among(AGGREGATES, this.LA(1)) !== undefined && this.sees(2, token.Open) && !this.sees(4, token.In);
  }

  private spanning(first: IToken, tree: Expression): Expression {
    return { ...tree, span: this.since(first) };
  }
}

const spanOf = ({ startOffset, image }: IToken): Span => ({ start: startOffset, end: startOffset + image.length });

/** A long run of `+` is read without recursion, but cannot be walked that way. */
export function shallow(tree: Expression): Expression {
  if (isTooDeep(tree)) throw new NestedTooDeep();
  return tree;
}
