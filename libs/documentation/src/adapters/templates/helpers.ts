import type { GenerationOptions } from '#contracts';
import { isJsonArray } from '#language';
import { at, textAt, textsAt } from '../../domain/loose.js';
import { codeBlock, codeSpan, escapeText, linkTarget, proseText } from '../../domain/markdown/escape.js';
import { CONTENTS_MARK } from '../../domain/markdown/sections.js';

/** Markdown that a helper has made safe. Nothing else reaches a document unescaped. */
export class Markup {
  readonly #write: (isInTable: boolean) => string;

  constructor(write: (isInTable: boolean) => string) {
    this.#write = write;
  }

  write(isInTable: boolean): string {
    return this.#write(isInTable);
  }
}

type Helper = (options: GenerationOptions, ...values: unknown[]) => unknown;

const isPresent = (value: unknown): boolean => (isJsonArray(value) ? value.length > 0 : Boolean(value));

const MERMAID_THEMES = { light: '', dark: 'dark', print: 'neutral' };

export const HELPERS: Readonly<Record<string, Helper>> = {
  /** A value, or each of a list, as code. */
  code: (_, value) =>
    new Markup((isInTable) =>
      textsAt(value)
        .map((text) => codeSpan(text, isInTable))
        .join(', '),
    ),
  prose: (_, text) => new Markup((isInTable) => proseText(textAt(text), isInTable)),
  codeBlock: (_, code, language) =>
    new Markup(() => codeBlock(textAt(code), textAt(language).replace(/^mermaid$/i, ''))),
  diagram: ({ theme, diagrams }, source) => {
    const directive = MERMAID_THEMES[theme] && `%%{init: {"theme": "${MERMAID_THEMES[theme]}"}}%%\n`;
    return new Markup(() => (diagrams && textAt(source) ? codeBlock(directive + textAt(source), 'mermaid') : ''));
  },
  /** A link to a file of the project, where the way to it is known. */
  fileLink: ({ rootPath }, text, path) => {
    const target = textAt(path).replace(/[%?#]/g, encodeURIComponent);
    const label = escapeText(textAt(text));
    return new Markup(() => (rootPath === undefined ? label : `[${label}](${linkTarget(rootPath + target)})`));
  },
  contents: () => new Markup(() => CONTENTS_MARK),
  join: (_, list, separator) => textsAt(list).join(textAt(separator) || ', '),
  lower: (_, text) => textAt(text).toLowerCase(),
  eq: (_, one, other) => one === other,
  not: (_, value) => !isPresent(value),
  and: (_, ...values) => values.every(isPresent),
  or: (_, ...values) => values.some(isPresent),
  /** Whether any item of a list has something under that key: for leaving out an empty column. */
  any: (_, list, key) => isJsonArray(list) && list.some((item) => isPresent(at(item, textAt(key)))),
};

export const BLOCK_HELPERS: readonly string[] = ['if', 'unless', 'each', 'with'];
export const INLINE_HELPERS: readonly string[] = [...Object.keys(HELPERS), 'lookup'];
