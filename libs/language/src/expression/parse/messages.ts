import { EOF, tokenLabel, tokenMatcher, type IParserErrorMessageProvider, type IToken } from '#chevrotain';
import { didYouMean } from '../../diagnostic.js';
import type { ExpressionProblem } from '../syntax.js';
import { Comparison, Name, OpenList, WORD_OPERATORS } from './tokens.js';

function expected(what: string, actual: IToken | undefined): string {
  const found = !actual || actual.tokenType === EOF ? 'the expression ends' : `found "${actual.image.slice(0, 40)}"`;
  return `Expected ${what}, but ${found}.`;
}

const ALTERNATIVES: Readonly<Record<string, string>> = { quantifier: 'a list or a condition', aggregate: 'a list' };

export const MESSAGES: IParserErrorMessageProvider = {
  buildMismatchTokenMessage: (fault) => expected(tokenLabel(fault.expected), fault.actual),
  buildNotAllInputParsedMessage: (fault) => expected('an operator or the end of the expression', fault.firstRedundant),
  buildNoViableAltMessage: (fault) => expected(ALTERNATIVES[fault.ruleName] ?? 'a value', fault.actual[0]),
  buildEarlyExitMessage: (fault) => expected('a value', fault.actual[0]),
};

/** Advice for a token that stands where an operator should. */
export function adviceFor(unexpected: IToken): string | undefined {
  if (tokenMatcher(unexpected, Comparison)) return 'Join comparisons with "and": a < b and b < c.';
  if (tokenMatcher(unexpected, OpenList)) return 'Lists have no index. Use "exists x in list: (..)" or "forall".';
  return tokenMatcher(unexpected, Name) ? didYouMean(unexpected.image, ['and', 'or', ...WORD_OPERATORS]) : undefined;
}

const STRAY_CHARACTERS: readonly (readonly [RegExp, message: string, suggestion: string])[] = [
  [/[‘’‚“”„«»]/, 'Curly quotes cannot enclose text.', `Use straight quotes: ' or ".`],
  [/['"`]/, 'This quote is never closed.', 'Add the closing quote.'],
  [/&/, '"&" is not an operator.', 'Write "and".'],
  [/\|/, '"|" is not an operator.', 'Write "or".'],
  [/!/, '"!" is not an operator.', 'Write "not", or "!=" to compare.'],
  [/[–—−]/, 'A dash cannot stand for a minus sign.', 'Write "-".'],
];

export function strayCharacter(text: string, start: number): ExpressionProblem {
  const codePoint = text.codePointAt(start) ?? 0;
  const character = String.fromCodePoint(codePoint);
  const shown = /\p{C}/u.test(character) ? `U+${codePoint.toString(16).toUpperCase().padStart(4, '0')}` : character;
  const known = STRAY_CHARACTERS.find(([pattern]) => pattern.test(character));
  return {
    severity: 'error',
    code: 'EXPRESSION_SYNTAX',
    message: known?.[1] ?? `The character "${shown}" has no meaning in an expression.`,
    suggestion: known?.[2] ?? 'Put text in quotes, and an unusual name in backticks.',
    span: { start, end: start + character.length },
  };
}
