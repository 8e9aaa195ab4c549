/** Small tools for text and lists. None depends on the machine's locale, since the output may not. */

export const oneLine = (text: string): string =>
  text
    .toWellFormed()
    .replace(/[\s\p{Control}\p{Noncharacter_Code_Point}]+/gu, ' ')
    .trim();

/** Drops GitHub's codes for emoji, such as `:rocket:`, which no other renderer knows. */
export const withoutShortcodes = (text: string): string => text.replace(/(?<=^|\s)(:[a-z][a-z\d_+-]+:)+(\s+|$)/g, '');

/** Marks a name in a sentence that a template writes with `prose`. */
export const asCode = (name: string): string => `\`${name}\``;

/** One word of a shell command, whatever it holds. */
export const shellWord = (text: string): string =>
  /^[\w./:@-]+$/.test(text) ? text : `'${text.replaceAll("'", `'\\''`)}'`;

/** Headings match whatever their case, numbering and separators. */
export const headingKey = (heading: string): string =>
  oneLine(heading.normalize('NFC').replace(/[_-]/g, ' '))
    .replace(/^(#+|\d+(\.\d+)*[.)]) /, '')
    .toLowerCase();

/** A section may be chosen without the remark in brackets that ends its heading. */
export const withoutRemark = (heading: string): string => heading.replace(/ \([^()]*\)$/, '');

export const capitalised = (text: string): string =>
  text.replace(/^[a-z](?=[a-z]*(\s|$))/, (first) => first.toUpperCase());

/** With a full stop, so that another sentence can follow. */
export const asSentence = (text: string): string => oneLine(text).replace(/(?<=[^.!?。])$/, '.');

/** Cuts at the end of a sentence where there is one, and at a word otherwise. */
export function shortened(text: string, longest: number): string {
  if (text.length <= longest) return text;
  const start = text.slice(0, longest).toWellFormed();
  const sentenceEnd = start.lastIndexOf('. ');
  if (sentenceEnd > longest / 3) return start.slice(0, sentenceEnd + 1);
  const wordEnd = start.lastIndexOf(' ');
  return `${wordEnd > longest / 3 ? start.slice(0, wordEnd) : start}…`;
}

export const unique = <Item>(items: Iterable<Item>): Item[] => [...new Set(items)];

/** By code unit, except that runs of digits count as numbers. */
export function sortedBy<Item>(items: Iterable<Item>, keyOf: (item: Item) => string): Item[] {
  return [...items]
    .map((item) => ({ item, key: keyOf(item).replace(/\d+/g, (digits) => digits.padStart(20, '0')) }))
    .sort((a, b) => Number(a.key > b.key) - Number(a.key < b.key))
    .map(({ item }) => item);
}

export function groupedBy<Item, Key>(items: Iterable<Item>, keyOf: (item: Item) => Key): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) {
    const group = groups.get(keyOf(item));
    if (group) group.push(item);
    else groups.set(keyOf(item), [item]);
  }
  return groups;
}

export const dayOf = (instant: string): string => new Date(instant).toISOString().slice(0, 10);
