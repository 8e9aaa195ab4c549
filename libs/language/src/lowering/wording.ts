const ALTERNATIVES = new Intl.ListFormat('en-GB', { type: 'disjunction' });
const MOST_LISTED = 12;

/** "a, b or c", cut short where the list is long. */
export function oneOf(words: readonly (string | number)[]): string {
  const rest = words.length - MOST_LISTED;
  return ALTERNATIVES.format(
    words
      .slice(0, MOST_LISTED)
      .map(String)
      .concat(rest > 0 ? [`${rest} more`] : []),
  );
}
