import Big from 'big.js';

/** An exact decimal. A JS number stands for the digits that it prints as; a `Big` holds what no JS number can. */
export type Decimal = number | Big;

/** Significant digits of a quotient, rounded half away from zero: what OPA's WASM runtime does. */
const DIVISION_DIGITS = 18;
export const MAX_DIGITS = 100;
const MAX_EXPONENT = 324;

const NUMERAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?$/;
const SAFE_INTEGER = /^-?\d{1,15}$/;
const DECIMAL_TEXT = /^[+-]?\d+(?:\.\d+)?(?:[eE][+-]?\d+)?$/;

/** A constructor of our own, so that nobody else's settings reach it. */
const Exact = Big();
Exact.RM = Big.roundDown;

export function isDecimal(value: unknown): value is Decimal {
  return typeof value === 'number' || value instanceof Big;
}

function narrowed(big: Big): Decimal {
  const number = Number(big.toString());
  // Adding zero turns -0 into 0.
  return Number.isFinite(number) && big.eq(number) ? number + 0 : big;
}

const unsigned = (text: string): Big => new Exact(text.replace(/^\+/, ''));

/** Whether the digits of a JSON or YAML number survive as a JS number. 9007199254740993 and 1e400 do not. */
export function isExactNumber(text: string): boolean {
  if (/^0[xo][\da-f]+$/i.test(text)) return Number.isSafeInteger(Number(text));
  if (!NUMERAL.test(text)) return false;
  const number = Number(text);
  return Number.isFinite(number) && unsigned(text).eq(number);
}

/** Undefined for what is no decimal, or is so long that arithmetic on it could stall an engine. */
export function parseDecimal(text: string): Decimal | undefined {
  if (SAFE_INTEGER.test(text)) return Number(text) + 0;
  if (text.length > MAX_DIGITS + MAX_EXPONENT || !DECIMAL_TEXT.test(text)) return undefined;
  const big = unsigned(text);
  return big.c.length <= MAX_DIGITS && Math.abs(big.e) <= MAX_EXPONENT ? narrowed(big) : undefined;
}

/** A JSON number where that is exact, else a decimal string. */
export function decimalToJson(decimal: Decimal): number | string {
  return typeof decimal === 'number' ? decimal + 0 : decimal.toFixed();
}

export function compareDecimals(a: Decimal, b: Decimal): number {
  return typeof a === 'number' && typeof b === 'number' ? a - b : new Exact(a).cmp(b);
}

function exactly(float: (a: number, b: number) => number, method: 'plus' | 'minus' | 'times') {
  return (a: Decimal, b: Decimal): Decimal => {
    if (typeof a === 'number' && typeof b === 'number' && Number.isSafeInteger(a) && Number.isSafeInteger(b)) {
      const result = float(a, b);
      if (Number.isSafeInteger(result)) return result + 0;
    }
    return narrowed(new Exact(a)[method](b));
  };
}

export const add = exactly((a, b) => a + b, 'plus');
export const subtract = exactly((a, b) => a - b, 'minus');
export const multiply = exactly((a, b) => a * b, 'times');

export function divide(a: Decimal, b: Decimal): Decimal | undefined {
  if (b === 0) return undefined;
  // big.js counts places rather than digits, so it divides the two significands, which lie between 1 and 10.
  const [dividend, divisor] = [new Exact(a), new Exact(b)];
  const quotient = dividend.times(`1e${-dividend.e}`).div(divisor.times(`1e${-divisor.e}`));
  return narrowed(quotient.prec(DIVISION_DIGITS, Big.roundHalfUp).times(`1e${dividend.e - divisor.e}`));
}

export function truncate(decimal: Decimal): Decimal {
  return narrowed(new Exact(decimal).round(0, Big.roundDown));
}
