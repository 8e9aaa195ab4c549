import { createToken, Lexer, type TokenType } from '#chevrotain';
import { RESERVED_WORDS, WORD } from './spelling.js';

const category = (name: string, label: string): TokenType => createToken({ name, label, pattern: Lexer.NA });

/** What may start a path, and what may follow a dot. */
export const Name = category('Name', 'a name');
export const Member = category('Member', 'a name');
export const Constant = category('Constant', 'true, false or null');
export const Comparison = category('Comparison', 'a comparison');
export const Additive = category('Additive', '"+" or "-"');
export const Multiplicative = category('Multiplicative', '"*", "/" or "%"');

// Chevrotain drops the `u` flag of a plain pattern.
const Word = createToken({
  name: 'Word',
  categories: [Name, Member],
  line_breaks: false,
  pattern: (text, offset) => {
    WORD.lastIndex = offset;
    return WORD.exec(text);
  },
});

export function keyword(word: string, ...categories: TokenType[]): TokenType {
  return createToken({
    name: word,
    label: `"${word}"`,
    pattern: new RegExp(word, 'i'),
    longer_alt: Word,
    categories: [...categories, Member, ...(RESERVED_WORDS.has(word) ? [] : [Name])],
  });
}

function symbol(text: string, ...categories: TokenType[]): TokenType {
  return createToken({ name: text, label: `"${text}"`, pattern: text, categories });
}

export const WORD_OPERATORS = ['contains', 'startswith', 'endswith', 'matches', 'before', 'after', 'has_role'] as const;

export const And = keyword('and');
export const Or = keyword('or');
export const Not = keyword('not');
export const In = keyword('in', Comparison);
export const Is = keyword('is');
export const Null = keyword('null', Constant);
export const True = keyword('true', Constant);
export const False = keyword('false', Constant);
export const Where = keyword('where');
export const Minus = symbol('-', Additive);
export const Open = symbol('(');
export const Close = symbol(')');
export const OpenList = symbol('[');
export const CloseList = symbol(']');
export const Comma = symbol(',');
export const Colon = symbol(':');
export const Dot = symbol('.');
export const Numeral = createToken({ name: 'Numeral', pattern: /\d+(?:\.\d+)?(?:[eE][+-]?\d+)?/ });
export const Text = createToken({ name: 'Text', pattern: /'(?:[^'\\]|\\[\s\S])*'|"(?:[^"\\]|\\[\s\S])*"/ });
export const QuotedName = createToken({
  name: 'QuotedName',
  pattern: /`(?:[^`\\]|\\[\s\S])*`/,
  categories: [Name, Member],
});

/** In the order in which the lexer tries them. A language that extends this one puts its own tokens first. */
export const EXPRESSION_TOKENS: readonly TokenType[] = [
  createToken({ name: 'Space', pattern: /\s+/, group: Lexer.SKIPPED }),
  ...['==', '!=', '<=', '>=', '=', '<', '>'].map((text) => symbol(text, Comparison)),
  ...[
    symbol('+', Additive),
    Minus,
    symbol('*', Multiplicative),
    symbol('/', Multiplicative),
    symbol('%', Multiplicative),
  ],
  ...[Open, Close, OpenList, CloseList, Comma, Colon, Dot, Numeral, Text, QuotedName],
  ...[And, Or, Not, In, Is, Null, True, False, Where],
  ...WORD_OPERATORS.map((word) => keyword(word, Comparison)),
  ...[Word, Name, Member, Constant, Comparison, Additive, Multiplicative],
];
