import { isExactNumber } from '../expression/values/decimal.js';
import type { Readings } from './convention.js';

export const DECIMAL_MARKS = ['point', 'comma'] as const;
export type DecimalMark = (typeof DECIMAL_MARKS)[number];

/** Groups of three, or of two before the last, as in India. */
const numeral = (mark: string, group: string): RegExp =>
  new RegExp(
    `^(\\d*|[1-9]\\d{0,2}(?:[${group} '’]\\d{3})+|[1-9]\\d?(?:[${group}]\\d\\d)+[${group}]\\d{3})(?:[${mark}](\\d*))?(e[+-]?\\d{1,3})?$`,
    'i',
  );
const NUMERALS = { point: numeral('.', ','), comma: numeral(',', '.') };
const CURRENCY = /^([-+(]?) ?\p{Sc} ?| ?\p{Sc}(?=[-)]?$)/u;
const NEGATIVE = /^(?:- ?(.+)|(.+)-|\((.+)\))$/;

/** A number as people write it, under each decimal mark. One that a double would round stays a decimal string. */
export function numberReadings(written: string, unit?: string): Readings<DecimalMark, number | string> {
  const text = written.normalize('NFKC').replace(/[−–]/, '-');
  const bare = (unit && text.endsWith(unit) ? text.slice(0, -unit.length) : text).replace(CURRENCY, '$1').trim();
  const [, before, after, within] = NEGATIVE.exec(bare) ?? [];
  const negated = before ?? after ?? within;
  const read = (mark: DecimalMark): number | string | undefined => {
    const [, whole = '', fraction = '', exponent = ''] = NUMERALS[mark].exec(negated ?? bare.replace(/^\+/, '')) ?? [];
    if (whole + fraction === '') return undefined;
    return exactly(`${negated ? '-' : ''}${whole.replace(/\D/g, '') || '0'}${fraction && `.${fraction}`}${exponent}`);
  };
  return { point: read('point'), comma: read('comma') };
}

export function exactly(digits: string): number | string {
  // Adding zero turns -0 into 0.
  return (digits.length <= 15 && !/e/i.test(digits)) || isExactNumber(digits) ? Number(digits) + 0 : digits;
}
