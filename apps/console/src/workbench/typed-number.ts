const PLAIN = /^-?\d+(\.\d+)?$/;
/** Valid, but three decimals that end in 0 are more often meant as thousands. */
const DOUBTFUL = /^-?[1-9]\d{0,2}\.\d\d0$/;
const GROUPED = /^(-?[1-9]\d{0,2}([,.'’\s])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d+))?$/;
const DECIMAL = /^-?\d+[.,]\d+$/;

export interface NumberAdvice {
  readonly message: string;
  /** The numbers that may be meant, the likeliest first. */
  readonly readings: readonly string[];
}

export const isPlainNumber = (text: string): boolean => PLAIN.test(text) && !DOUBTFUL.test(text);

/** Countries write numbers differently, so one with separators is never guessed at. */
export function adviceOnNumber(typed: string): NumberAdvice | undefined {
  const text = typed.trim();
  if (text === '' || isPlainNumber(text)) return undefined;
  const [, whole, , fraction] = GROUPED.exec(text) ?? [];
  const readings = [
    ...(whole ? [whole.replace(/[^\d-]/g, '') + (fraction ? `.${fraction}` : '')] : []),
    ...(DECIMAL.test(text) ? [text.replace(',', '.').replace(/\.?0+$/, '')] : []),
  ];
  const how = 'Write digits only, with a point before any decimals.';
  return { message: readings.length > 1 ? `${text} can be read in two ways. ${how}` : how, readings };
}
