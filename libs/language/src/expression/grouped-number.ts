import type { ExpressionProblem } from './syntax.js';

/** Thousands divided by commas, points, spaces or apostrophes: 25,000 and 1.250.000,50. */
const GROUPED = /(?<![\w.])([1-9]\d{0,2}([,.'’ \u00a0\u202f])\d{3}(?:\2\d{3})*)(?:[.,](\d+))?(?!\d)/g;
const DECIMAL_COMMA = /(?<![\w.])(\d+),(\d+)/g;

/** Advice for a syntax error at `offset`, if that is inside a number that is written as people write them. */
export function adviceOnNumberAt(text: string, offset: number): string | undefined {
  const around = (pattern: RegExp): RegExpExecArray | undefined =>
    [...text.matchAll(pattern)].find(({ index, 0: match }) => index < offset && offset < index + match.length);
  const [grouped, whole = '', , fraction] = around(GROUPED) ?? [];
  if (grouped !== undefined) {
    const plain = whole.replace(/\D/g, '') + (fraction === undefined ? '' : `.${fraction}`);
    return `Write ${grouped} as ${plain}: a number has no separator between thousands.`;
  }
  const [decimal] = around(DECIMAL_COMMA) ?? [];
  return decimal && `Write ${decimal} as ${decimal.replace(',', '.')}: decimals follow a point.`;
}

/** Doubt about a numeral that is valid, and that whoever wrote it may have meant as thousands. */
export function doubtAboutNumeral(digits: string): Pick<ExpressionProblem, 'message' | 'suggestion'> | undefined {
  // With a last digit other than 0, as in 1.125, all three decimals have a purpose.
  if (/^[1-9]\d{0,2}\.\d\d0$/.test(digits)) {
    const [small, large] = [Number(digits), digits.replace('.', '')];
    return {
      message: `${digits} means ${small}: a point starts the decimals.`,
      suggestion: `Write ${large} if you mean thousands, or else ${small}.`,
    };
  }
  if (!/^0\d\d$/.test(digits)) return undefined;
  return {
    message: `${digits} is a number of its own, and means ${Number(digits)}.`,
    suggestion: 'A comma divides items, not thousands: write 25000 for 25,000.',
  };
}
