import Big from 'big.js';

/** An exact decimal. A JS number stands for the digits that it prints as; a `Big` holds what no JS number can. */
export type Decimal = number | Big;

/** Significant digits of a quotient, rounded half away from zero: what OPA's WASM runtime does. */
const DIVISION_DIGITS = 18;
export const MAX_DIGITS = 100;
const MAX_EXPONENT = 324;

const NUMERAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?$/;
const PLAIN_NUMERAL = /^-?\d+(?:\.\d+)?$/;

/** A decimal of up to 15 digits is the only one that prints as its JS number, so floats can compute it exactly. */
const SHORT_DIGITS = 15;
const SHORT_LIMIT = 10 ** SHORT_DIGITS;
const MAX_SHORT_SCALE = 1e9;

/** A constructor of our own, so that nobody else's settings reach it. */
const Exact = Big();
Exact.RM = Big.roundDown;

export function isDecimal(value: unknown): value is Decimal {
  return typeof value === 'number' || value instanceof Big;
}

/** The same value as a JS number, where that is exact. */
export function narrowed(big: Big): Decimal {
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
  if (text.length <= SHORT_DIGITS && PLAIN_NUMERAL.test(text)) return Number(text) + 0;
  if (text.length > MAX_DIGITS + MAX_EXPONENT || !NUMERAL.test(text)) return undefined;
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

/** The least power of ten that makes a short number whole. NaN for any other, which then fails `isShort`. */
export function scaleOf(number: number): number {
  for (let scale = 1; scale <= MAX_SHORT_SCALE; scale *= 10) {
    if (Math.round(number * scale) / scale === number) return scale;
  }
  return NaN;
}

const isShort = (whole: number): boolean => Math.abs(whole) < SHORT_LIMIT;

function shortSum(a: number, b: number): number | undefined {
  const scale = Math.max(scaleOf(a), scaleOf(b));
  const [x, y] = [Math.round(a * scale), Math.round(b * scale)];
  return isShort(x) && isShort(y) && isShort(x + y) ? (x + y) / scale + 0 : undefined;
}

function shortProduct(a: number, b: number): number | undefined {
  const [scaleA, scaleB] = [scaleOf(a), scaleOf(b)];
  const product = Math.round(a * scaleA) * Math.round(b * scaleB);
  return isShort(product) ? product / (scaleA * scaleB) + 0 : undefined;
}

function exactly(short: (a: number, b: number) => number | undefined, method: 'plus' | 'minus' | 'times') {
  return (a: Decimal, b: Decimal): Decimal =>
    (typeof a === 'number' && typeof b === 'number' ? short(a, b) : undefined) ?? narrowed(new Exact(a)[method](b));
}

export const add = exactly(shortSum, 'plus');
export const subtract = exactly((a, b) => shortSum(a, -b), 'minus');
export const multiply = exactly(shortProduct, 'times');

export function divide(a: Decimal, b: Decimal): Decimal | undefined {
  if (b === 0) return undefined;
  if (typeof a === 'number' && typeof b === 'number' && shortProduct(a / b, b) === a) return a / b + 0;
  // big.js counts places rather than digits, so it divides the two significands, which lie between 1 and 10.
  const [dividend, divisor] = [new Exact(a), new Exact(b)];
  const quotient = dividend.times(`1e${-dividend.e}`).div(divisor.times(`1e${-divisor.e}`));
  return narrowed(quotient.prec(DIVISION_DIGITS, Big.roundHalfUp).times(`1e${dividend.e - divisor.e}`));
}

/** It has the sign of `a`. */
export function remainder(a: Decimal, b: Decimal): Decimal | undefined {
  return b === 0 ? undefined : narrowed(new Exact(a).mod(b));
}

export function absolute(decimal: Decimal): Decimal {
  return typeof decimal === 'number' ? Math.abs(decimal) : decimal.abs();
}

const ROUNDING_MODES = { down: Big.roundDown, up: Big.roundUp, half_up: Big.roundHalfUp, half_even: Big.roundHalfEven };

/** `up` is away from zero. Negative places round to tens, hundreds and so on. */
export function round(decimal: Decimal, places: number, mode: keyof typeof ROUNDING_MODES): Decimal {
  if (typeof decimal === 'number' && scaleOf(decimal) <= 10 ** places && isShort(decimal * 10 ** places))
    return decimal;
  return narrowed(new Exact(decimal).round(places, ROUNDING_MODES[mode]));
}

export const truncate = (decimal: Decimal): Decimal => round(decimal, 0, 'down');

export function floor(decimal: Decimal): Decimal {
  return round(decimal, 0, compareDecimals(decimal, 0) < 0 ? 'up' : 'down');
}

export function ceil(decimal: Decimal): Decimal {
  return round(decimal, 0, compareDecimals(decimal, 0) < 0 ? 'down' : 'up');
}

export function isWholeNumber(value: Decimal): boolean {
  return typeof value === 'number' ? Number.isInteger(value) : compareDecimals(truncate(value), value) === 0;
}
