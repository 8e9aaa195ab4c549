import { createToken, Lexer, type TokenType } from '#chevrotain';
import { unquote, WORD } from '../expression/parse/spelling.js';
import { unicodeEscape } from '../unicode-escape.js';
import {
  Comparison,
  EXPRESSION_TOKENS,
  keyword,
  Member,
  Name,
  Numeral,
  QuotedName,
  Text,
} from '../expression/parse/tokens.js';

// prettier-ignore
export const QUOTED_KEYWORDS: readonly string[] = [
  'entity', 'resource', 'flow', 'pattern', 'role', 'role_binding', 'relation', 'dimension', 'unit', 'metric',
  'conceptchange', 'mapping', 'projection', 'cell', 'systemdependency', 'runtime', 'tool', 'dependencyset', 'service',
  'mount', 'endpoint', 'networkflow', 'credential',
];

export const During = keyword('during', Comparison);
export const OpenBlock = createToken({ name: '{', label: '"{"', pattern: '{' });
export const CloseBlock = createToken({ name: '}', label: '"}"', pattern: '}' });
export const Version = createToken({ name: 'Version', pattern: /[vV][ \t]{0,8}\d+\.\d+\.\d+/ });

export const Annotation = createToken({
  name: 'Annotation',
  line_breaks: false,
  pattern: (text, offset) => {
    if (text[offset] !== '@') return null;
    WORD.lastIndex = offset + 1;
    const word = WORD.exec(text)?.[0];
    return word === undefined ? null : [`@${word}`];
  },
});

/** What is no token. A quote that is never closed takes the rest of its line along. */
export const InvalidToken = createToken({ name: 'InvalidToken', pattern: /["'`][^\n]*|[\s\S]/ });

const inLine = (quote: string): string => String.raw`[^${quote}\\\n]*(?:\\.[^${quote}\\\n]*)*`;
const NEW_DECLARATION = String.raw`[ \t]*(?:export +)?(?:(?:${QUOTED_KEYWORDS.join('|')}) +"|(?:policy|instance) +\S+ +(?:as|per|of)\b)`;

/** Text may run over lines, but not into a declaration: a forgotten quote would swallow that. */
const TEXTS = new RegExp(
  String.raw`"""[\s\S]*?"""|"${inLine('"')}(?:\n(?!${NEW_DECLARATION})${inLine('"')}){0,50}"|'${inLine("'")}'`,
  'i',
);

const OWN_TOKENS: readonly TokenType[] = [
  createToken({ name: 'Comment', pattern: /\/\/[^\n]*/, group: Lexer.SKIPPED }),
  createToken({ name: 'SeaText', pattern: TEXTS, categories: [Text] }),
  createToken({ name: 'SeaName', pattern: /`[^`\\\n]+`/, categories: [Name, Member] }),
  createToken({ name: 'GroupedNumeral', pattern: /\d+(?:_\d+)+(?:\.\d+)?/, categories: [Numeral] }),
  createToken({ name: '->', pattern: '->' }),
  ...[OpenBlock, CloseBlock, Version, Annotation, During],
];

export const SEA_TOKENS: readonly TokenType[] = [...OWN_TOKENS, ...EXPRESSION_TOKENS, InvalidToken];

let lexer: Lexer | undefined;

/** Every character is part of some token, so this cannot fail. */
export function tokenize(text: string): ReturnType<Lexer['tokenize']>['tokens'] {
  const lexed = SEA_TOKENS.filter((type) => type !== Text && type !== QuotedName);
  lexer ??= new Lexer(lexed, { positionTracking: 'onlyOffset', skipValidations: true, safeMode: true });
  // A list may end with a comma.
  return lexer
    .tokenize(text)
    .tokens.filter((token, index, all) => token.image !== ',' || all[index + 1]?.image !== ']');
}

/** The text between the quotes. Three quotes take no escapes; elsewhere `\u{1F600}` joins those of expressions. */
export function textOf(image: string): string {
  if (image.length >= 6 && image.startsWith('"""')) return image.slice(3, -3);
  const spelled = image.replace(/\\\\|\\u\{([\da-fA-F]{1,6})\}/g, (escape, hex?: string) => {
    const code = parseInt(hex ?? '', 16);
    if (!(code <= 0x10ffff)) return escape;
    return String.fromCodePoint(code).replace(/[\s\S]/g, unicodeEscape);
  });
  return unquote(spelled);
}

export const digitsOf = (image: string): string => image.replaceAll('_', '');
