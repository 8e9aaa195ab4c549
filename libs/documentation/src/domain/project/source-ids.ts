import type { SourceKind } from '#contracts';
import { unique } from '../text.js';

const KINDS: readonly SourceKind[] = ['ADR', 'PRD', 'SDS'];

/** ADR-7, ADR 007 and adr_0007; and PRD-AUTH-12, where a team numbers by area. */
const ID = String.raw`(ADR|PRD|SDS|adr|prd|sds)(?:[-_]([A-Z]{2,12})(?=[-_]))?[-_ ]?(\d{1,8})(?![\dA-Za-z]|\.\d)`;
const LEADING_ID = new RegExp(`^\\[?${ID}\\]?`);
// With a space, "the PRD 3 times" would be a reference. So that form needs its zeros, or to be an ADR.
const MENTION = new RegExp(`(?<![A-Za-z\\d])(?!(?:PRD|SDS|adr|prd|sds) [1-9])${ID}`, 'g');

export const kindNamed = (word: string): SourceKind | undefined => KINDS.find((kind) => kind === word.toUpperCase());

const idOf = ([, kind = '', area, digits]: readonly (string | undefined)[]): string =>
  [kind.toUpperCase(), area, digits].filter(Boolean).join('-');

/** The id with which a text begins, and what follows it. */
export function leadingId(text: string): { id: string; rest: string } | undefined {
  const match = LEADING_ID.exec(text);
  return match ? { id: idOf(match), rest: text.slice(match[0].length).replace(/^[\s:.–—_-]+/, '') } : undefined;
}

/** Ids inside a URL name another project's documents. */
export const idsIn = (text: string): string[] =>
  unique([...text.replace(/:\/\/\S+/g, ' ').matchAll(MENTION)].map(idOf));

/** Equal for all spellings of one id. */
export function idKey(id: string): string {
  const known = leadingId(id);
  return (known?.rest === '' ? known.id : id).toUpperCase().replace(/-0+(?=\d+$)/, '-');
}
