export interface Token {
  /** A `word` is a keyword or a name, in lower case. A `quoted` token is a name, without its quotes. */
  readonly kind: 'word' | 'quoted' | 'parameter' | 'literal' | 'symbol';
  readonly value: string;
  readonly start: number;
  readonly end: number;
  /** How many brackets enclose it. A bracket does not enclose itself. */
  readonly depth: number;
}

const LETTER = String.raw`A-Za-z_\x80-\uffff`;
const TOKEN = new RegExp(
  [
    String.raw`(?<blank>[ \t\n\r\f\v]+|--[^\n\r]*)`,
    String.raw`(?<literal>[eE]'[^'\\]*(?:(?:\\[^]|'')[^'\\]*)*'|'[^']*(?:''[^']*)*'|\d+)`,
    String.raw`(?<quoted>"[^"]*(?:""[^"]*)*")`,
    String.raw`(?<parameter>\$\d+)`,
    String.raw`(?<dollars>\$(?:[${LETTER}][${LETTER}\d]*)?\$)`,
    String.raw`(?<word>[${LETTER}][${LETTER}\d$]*)`,
    String.raw`/\*|[^]`,
  ].join('|'),
  'y',
);

/** PostgreSQL's lexical rules, as far as they tell a statement's structure from its strings and comments. */
export function tokensOf(sql: string): Token[] {
  const tokens: Token[] = [];
  let depth = 0;
  for (let start = 0, end = 0; start < sql.length; start = end) {
    TOKEN.lastIndex = start;
    const match = TOKEN.exec(sql);
    const [text = ''] = match ?? [];
    const { blank, literal, quoted, parameter, dollars, word } = match?.groups ?? {};
    end = start + text.length;
    const add = (kind: Token['kind'], value: string): void => void tokens.push({ kind, value, start, end, depth });
    if (blank) continue;
    if (text === '/*') end = endOfComment(sql, end);
    else if (word) add('word', foldCase(word));
    else if (quoted) add('quoted', quoted.slice(1, -1).replaceAll('""', '"'));
    else if (parameter) add('parameter', parameter.slice(1));
    else if (literal) add('literal', '');
    else if (dollars) {
      const closing = sql.indexOf(dollars, end);
      end = closing < 0 ? sql.length : closing + dollars.length;
      add('literal', '');
    } else {
      if (text === ')' || text === ']') depth--;
      add('symbol', text);
      if (text === '(' || text === '[') depth++;
    }
  }
  return tokens;
}

/** PostgreSQL folds ASCII letters only. */
function foldCase(word: string): string {
  return word.replace(/[A-Z]+/g, (letters) => letters.toLowerCase());
}

/** Block comments nest. */
function endOfComment(sql: string, from: number): number {
  const marks = /\/\*|\*\//g;
  marks.lastIndex = from;
  for (let open = 1; open > 0;) {
    const mark = marks.exec(sql);
    if (!mark) return sql.length;
    open += mark[0] === '/*' ? 1 : -1;
  }
  return marks.lastIndex;
}

/** Whether a token is one of these keywords or symbols. */
export function is(token: Token | undefined, ...values: readonly string[]): boolean {
  return (token?.kind === 'word' || token?.kind === 'symbol') && values.includes(token.value);
}

export function isName(token: Token | undefined): token is Token {
  return token?.kind === 'word' || token?.kind === 'quoted';
}

/** The runs of tokens between the separators that stand at the depth of the first token. */
export function splitAt(tokens: readonly Token[], separator: string): Token[][] {
  const runs: Token[][] = [[]];
  for (const token of tokens) {
    if (token.depth === tokens[0]?.depth && is(token, separator)) runs.push([]);
    else runs.at(-1)?.push(token);
  }
  return runs.filter((run) => run.length > 0);
}
