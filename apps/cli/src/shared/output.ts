import { styleText } from 'node:util';
import { Option } from 'commander';
import { unicodeEscape } from '#language/constants';

export type Style = 'bold' | 'dim' | 'red' | 'green' | 'yellow' | 'cyan';

export interface Styled {
  readonly style: Style;
  readonly text: string;
}

/** One line. Style is kept apart from text, so that whatever any text holds is shown and never obeyed. */
export type Line = string | readonly (string | Styled)[];

export interface OutputFlags {
  readonly json?: true;
}

/** What a terminal would act on: control characters, and those that break or reorder a line. */
const ACTIVE = /[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu;

export const jsonOption = (): Option => new Option('--json', 'answer in JSON on standard output, errors included');

export const styled = (style: Style, text: string): Styled => ({ style, text });

/** Prints a command's result: `data` with `--json`, else what `describe` makes of it. */
export function respond<Data>({ json }: OutputFlags, data: Data, describe: (data: Data) => readonly Line[]): void {
  if (json) printJson(data);
  else print(describe(data));
}

export function print(lines: readonly Line[], stream: NodeJS.WriteStream = process.stdout): void {
  const hasColour = stream.isTTY && !process.env.NO_COLOR && process.env.TERM !== 'dumb';
  const show = (span: string | Styled): string => {
    if (typeof span === 'string') return inert(span);
    return hasColour ? styleText(span.style, inert(span.text), { validateStream: false }) : inert(span.text);
  };
  stream.write(lines.map((line) => `${typeof line === 'string' ? show(line) : line.map(show).join('')}\n`).join(''));
}

export function printJson(data: unknown): void {
  print(JSON.stringify(data, null, 2).split('\n'));
}

/** Prints a file's text: exactly as it is into a pipe or a file, and made harmless on a terminal. */
export function printDocument(text: string): void {
  if (process.stdout.isTTY) print(text.trimEnd().replaceAll('\t', '    ').split('\n'));
  else process.stdout.write(text);
}

/** Columns that line up, under a heading. */
export function table(heading: readonly string[], rows: readonly (readonly string[])[]): Line[] {
  const widths = heading.map((title, column) =>
    rows.reduce((widest, row) => Math.max(widest, inert(row[column] ?? '').length), title.length),
  );
  const align = (row: readonly string[]): string =>
    widths
      .map((width, column) => inert(row[column] ?? '').padEnd(width))
      .join('  ')
      .trimEnd();
  return [[styled('dim', align(heading))], ...rows.map(align)];
}

/** The first few of what may be very many names. */
export function someOf(names: readonly string[], most = 6): string {
  return names.slice(0, most).join(', ') + (names.length > most ? ` and ${names.length - most} more` : '');
}

/** Written as JSON writes it, so a line of JSON stays valid. */
export function inert(text: string): string {
  return text.replace(ACTIVE, unicodeEscape);
}
