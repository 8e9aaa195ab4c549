import { subterms, type Term } from '../expression/checked.js';
import type { CheckedRule } from '../program/program.js';

/** Digits as people write them, such as `25,000`, `25 000.50` or `25k`, but not those in a name such as `SOX-404`. */
const WRITTEN_NUMBER = /(?<![\p{L}\p{N}_]-?|[.,])(\d+(?:(?:[ \u00a0\u202f']\d{3}(?!\d))|[.,]\d+)*)(k\b)?/gu;

function numbersIn(term: Term): number[] {
  return term.kind === 'number' ? [Math.abs(Number(term.digits))] : subterms(term).flatMap(numbersIn);
}

/** A point or a comma may mark the thousands or the decimals, so both readings count. */
function readingsOf(digits: string, thousands: boolean): number[] {
  const bare = digits.replace(/[^\d.,]/g, '');
  const readings = [bare.replace(/,(?=\d{3}(?!\d))/g, ''), bare.replace(/\.(?=\d{3}(?!\d))/g, '').replace(',', '.')];
  return readings.map((text) => Number(text) * (thousands ? 1000 : 1));
}

/** The numbers that a rule's own words still quote, though its condition has dropped them. */
export function staleNumbersOf(was: CheckedRule, is: CheckedRule): { key: 'message' | 'next'; quoted: string }[] {
  const kept = numbersIn(is.fires.term);
  const dropped = numbersIn(was.fires.term).filter((number) => !kept.includes(number));
  if (dropped.length === 0) return [];
  return (is.nextIsWritten ? (['message', 'next'] as const) : (['message'] as const)).flatMap((key) => {
    const text = is[key].filter((part) => typeof part === 'string').join('\n');
    const stale = [...text.matchAll(WRITTEN_NUMBER)].find(([, digits = '', k]) => {
      const readings = readingsOf(digits, k !== undefined);
      return readings.some((one) => dropped.includes(one)) && !readings.some((one) => kept.includes(one));
    });
    return stale ? [{ key, quoted: stale[0] }] : [];
  });
}
