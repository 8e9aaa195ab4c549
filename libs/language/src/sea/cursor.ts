import { type IToken, tokenMatcher, type TokenType } from '#chevrotain';
import { didYouMean } from '../diagnostic.js';
import { listed } from '../english.js';
import { nameOf } from '../expression/parse/grammar.js';
import { strayCharacter } from '../expression/parse/messages.js';
import { Member, Numeral, Text } from '../expression/parse/tokens.js';
import { errorAt, SeaSyntaxError, type Word } from './syntax.js';
import { digitsOf, InvalidToken, textOf } from './tokens.js';

/** A place in a file's tokens. No word of SEA is reserved, so keywords are told by their spelling, in any case. */
export class Cursor {
  index = 0;

  constructor(
    readonly source: string,
    readonly tokens: readonly IToken[],
  ) {}

  get atEnd(): boolean {
    return this.index >= this.tokens.length;
  }

  get offset(): number {
    return this.tokens[this.index]?.startOffset ?? this.end;
  }

  /** Where the token that was taken last ends. */
  get end(): number {
    const last = this.tokens[this.index - 1];
    return last ? last.startOffset + last.image.length : 0;
  }

  peek(ahead = 0): string {
    const image = this.tokens[this.index + ahead]?.image ?? '';
    return image.length > 64 ? '' : image.toLowerCase();
  }

  sees(type: TokenType, ahead = 0): boolean {
    const token = this.tokens[this.index + ahead];
    return token !== undefined && tokenMatcher(token, type);
  }

  accept(word: string): boolean {
    const isNext = this.peek() === word;
    if (isNext) this.index += 1;
    return isNext;
  }

  expect(...sequence: readonly string[]): void {
    for (const word of sequence) this.oneOf([word]);
  }

  oneOf<Choice extends string>(words: readonly Choice[]): Choice {
    const word = words.find((one) => this.accept(one));
    if (word !== undefined) return word;
    const quoted = words.map((one) => `"${one}"`);
    return this.fail(listed(quoted, 'or'), this.sees(Member) ? didYouMean(this.peek(), words) : undefined);
  }

  take(type: TokenType, what: string): IToken {
    const token = this.tokens[this.index];
    if (!token || !tokenMatcher(token, type)) return this.fail(what);
    this.index += 1;
    return token;
  }

  name(what = 'a name'): Word {
    const token = this.take(Member, what);
    return { text: token.image.startsWith('`') ? token.image.slice(1, -1) : nameOf(token), offset: token.startOffset };
  }

  /** `Order`, `sales.Order` or `com.example.sales`. */
  dottedName(what = 'a name'): Word {
    const { text, offset } = this.name(what);
    const segments = [text];
    while (this.accept('.')) segments.push(this.name().text);
    return { text: segments.join('.'), offset };
  }

  text(what = 'text in double quotes'): Word {
    const { image, startOffset } = this.take(Text, what);
    return { text: textOf(image), offset: startOffset };
  }

  /** A name is one line, however it is laid out between three quotes. */
  quotedName(what = 'a name'): Word {
    const { text, offset } = this.text(`${what} in double quotes`);
    return { text: text.includes('\n') ? text.trim().split(/\s+/).join(' ') : text, offset };
  }

  number(): Word {
    const { offset } = this;
    const sign = this.accept('-') ? '-' : '';
    return { text: sign + digitsOf(this.take(Numeral, 'a number').image), offset };
  }

  /** The items up to `closer`. Commas between them are optional. */
  until<Item>(closer: string, read: () => Item): Item[] {
    const items: Item[] = [];
    while (!this.accept(closer)) {
      if (this.atEnd) this.fail(`"${closer}"`);
      items.push(read());
      this.accept(',');
    }
    return items;
  }

  fail(expected: string, suggestion?: string): never {
    const token = this.tokens[this.index];
    const at = { text: token?.image ?? '', offset: this.offset };
    if (token?.tokenType === InvalidToken) {
      if (token.image.startsWith('``'))
        this.refuse(at, 'WRONG_FORMAT', 'This is a Markdown code fence.', 'Remove the lines with ```.');
      const stray = strayCharacter(this.source, at.offset);
      const isKnown = !stray.message.includes('no meaning');
      const message = isKnown ? stray.message : stray.message.replace('in an expression', 'here');
      return this.refuse(at, 'SEA_SYNTAX', message, isKnown ? stray.suggestion : `Expected ${expected}.`);
    }
    const found = token ? `found ${token.image.split('\n', 1)[0]?.slice(0, 40) ?? ''}` : 'the file ends';
    return this.refuse(at, 'SEA_SYNTAX', `Expected ${expected}, but ${found}.`, suggestion);
  }

  refuse(at: Word, code: string, message: string, suggestion?: string): never {
    throw new SeaSyntaxError(errorAt(at, code, message, suggestion));
  }
}
