import { distance } from 'fastest-levenshtein';

/** Records bring the same keys again and again. Callers choose them, so only so many are remembered. */
const REMEMBERED = { names: 5000, length: 64 };
const foldedNames = new Map<string, string>();

/** What `cargo_type`, `cargoType` and `Cargo Type` have in common. */
export function foldName(name: string): string {
  const known = foldedNames.get(name);
  if (known !== undefined) return known;
  const folded = name.toLowerCase().replace(/[\s_-]/g, '');
  if (foldedNames.size >= REMEMBERED.names) foldedNames.clear();
  if (name.length <= REMEMBERED.length) foldedNames.set(name, folded);
  return folded;
}

function wordsOf(name: string): string[] {
  return name
    .split(/[\s_-]+|(?<=\p{Ll})(?=\p{Lu})/u)
    .filter(Boolean)
    .map((word) => word.toLowerCase());
}

/** Two neighbours that are swapped count as one slip. */
function slipsBetween(a: string, b: string): number {
  const edits = distance(a, b);
  if (edits !== 2 || a.length !== b.length) return edits;
  let at = 0;
  while (a[at] === b[at]) at++;
  return a.slice(0, at) + a.charAt(at + 1) + a.charAt(at) + a.slice(at + 2) === b ? 1 : 2;
}

/**
 * Whether `name` is likely `other`, mistyped. Records carry many keys that a model leaves out, so this is stricter than
 * a suggestion: `updated_at` is no near miss of `updated_by`, nor `line2` of `line1`, nor `data` of `date`.
 */
export function isNearMiss(name: string, other: string): boolean {
  const [a, b] = [foldName(name), foldName(other)];
  if (a === b) return true;
  if (Math.abs(a.length - b.length) > 2) return false;
  const length = Math.max(a.length, b.length);
  const slips = slipsBetween(a, b);
  if (slips > (length < 4 ? 0 : length < 8 ? 1 : 2) || a.replace(/\D/g, '') !== b.replace(/\D/g, '')) return false;
  // Change one letter of a short name, and it is often another word.
  if (length <= 4 && a.length === b.length && distance(a, b) === 1) return false;
  const [words, others] = [wordsOf(name), wordsOf(other)];
  return words.length !== others.length || words.every((word, index) => isSameWord(word, others[index] ?? ''));
}

function isSameWord(a: string, b: string): boolean {
  const length = Math.max(a.length, b.length);
  return slipsBetween(a, b) <= (length < 8 ? 1 : 2);
}

export function nearMissAmong(name: string, declared: readonly string[]): string | undefined {
  return (
    declared.find((other) => foldName(other) === foldName(name)) ?? declared.find((other) => isNearMiss(name, other))
  );
}
