import { counted, decodeSource } from '#language';
import type { CellOptions, DataFault } from '#language/csv';
import { CommandError } from '../failure.js';
import { print } from './output.js';

const MOST_FAULTS_SHOWN = 20;

const SETTLED_BY = {
  encoding: 'Save it as UTF-8, or name its encoding with --encoding, such as windows-1250 or shift_jis.',
  separator: 'Add a header, or name the separator with --separator.',
  decimal: 'Say which with --decimal point or --decimal comma.',
  dates: 'Say which with --dates dmy or --dates mdy.',
} as const;

export type DataFormat = 'jsonl' | 'csv';

/** How a file is written, where it does not show that itself. */
export interface DataFileFlags extends Pick<CellOptions, 'decimal' | 'dates'> {
  readonly format?: DataFormat;
  readonly encoding?: string;
  readonly separator?: string;
}

export function formatOfName(path: string): DataFormat | undefined {
  if (/\.(csv|tsv|tab)$/i.test(path)) return 'csv';
  return /\.(jsonl|ndjson|json)$/i.test(path) ? 'jsonl' : undefined;
}

/** A whole file, in the encodings that model files may have. */
export function textOf(path: string, bytes: Uint8Array): string {
  const { text, diagnostics } = decodeSource({ path, content: bytes });
  const said = diagnostics.map(({ line, message }) => `${path}:${line}: ${message}`);
  if (text === undefined) throw faultsIn(path, said);
  print(said, process.stderr);
  return text;
}

export function describeFault(path: string, { line, message, settledBy }: DataFault): string {
  return [
    `${path}:${line === undefined ? '' : `${line}:`}`,
    message,
    ...(settledBy ? [SETTLED_BY[settledBy]] : []),
  ].join(' ');
}

export function faultsIn(path: string, faults: readonly string[]): CommandError {
  const shown = faults.slice(0, MOST_FAULTS_SHOWN);
  const message = `${path} has ${counted(faults.length, 'fault')}. Nothing was loaded.`;
  return new CommandError(message, { code: 'BAD_FILE', details: shown, explanation: shown });
}

/** `2 added, 0 removed`. */
export function describeTally(tally: Readonly<Record<string, number>>): string {
  return Object.entries(tally)
    .map(([what, count]) => `${count} ${what}`)
    .join(', ');
}
