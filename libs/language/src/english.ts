// Counts and lists in sentences. They do not depend on the machine's locale, since messages and documents may not.

/** "1 rule", "10,000 rules". */
export function counted(count: number, one: string, many = `${one}s`): string {
  return `${String(count).replace(/(?<=^\d+)(?=(\d{3})+$)/g, ',')} ${count === 1 ? one : many}`;
}

/** "a, b and c". */
export function listed(items: readonly (string | number)[], conjunction: 'and' | 'or' = 'and'): string {
  return items.length < 2 ? items.join('') : `${items.slice(0, -1).join(', ')} ${conjunction} ${items.at(-1) ?? ''}`;
}
