/** Each code point is mapped by itself, so a capital sigma gives "σ" also at the end of a word. */
export const lowerCase = (text: string): string => text.replaceAll('Σ', 'σ').toLowerCase();

export const upperCase = (text: string): string => text.toUpperCase();

/** Unicode has cased letters in its first two planes only. */
const END_OF_LETTERS = 0x20000;

/** Every character that `map` changes, each followed by what it becomes. */
export function casePairs(map: (text: string) => string): string[] {
  const pairs: string[] = [];
  for (let code = 0; code < END_OF_LETTERS; code++) {
    const character = String.fromCodePoint(code);
    if (map(character) !== character) pairs.push(character + map(character));
  }
  return pairs;
}
