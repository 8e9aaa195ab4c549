import { counted, decodeSource, type Diagnostic, type SourceFile } from '#language';
import { CommandError } from '../failure.js';
import { inert, styled, type Line, type Style } from './output.js';

const STYLES: Readonly<Record<Diagnostic['severity'], Style>> = { error: 'red', warning: 'yellow', info: 'cyan' };
/** How much of a long line is shown on each side of the fault's start. A JSON file may be one line. */
const REACH = 90;
const TOKEN = /^("[^"]*"|'[^']*'|[\p{L}\p{M}\p{N}_.-]+)/u;
const NO_WIDTH = /[\p{M}\p{Cf}]/u;
const DOUBLE_WIDTH =
  /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\p{Emoji_Presentation}\u3000-\u303f\uff01-\uff60]/u;

/** Each diagnostic, over the line that it is about with the fault underlined. */
export function describeDiagnostics(diagnostics: readonly Diagnostic[], files: readonly SourceFile[]): Line[] {
  const faulty = new Set(diagnostics.map(({ file }) => file));
  const texts = new Map(
    files.filter(({ path }) => faulty.has(path)).map((file) => [file.path, decodeSource(file).text?.split('\n')]),
  );
  return diagnostics.flatMap((diagnostic): Line[] => {
    const { file, line, column, severity, code, message, suggestion } = diagnostic;
    const source = texts.get(file)?.[line - 1];
    const place = texts.has(file) ? `${file}:${line}:${column}: ` : '';
    return [
      [styled('bold', place), styled(STYLES[severity], `${severity} ${code}`), `: ${message}`],
      ...(source === undefined ? [] : excerpt(source, diagnostic)),
      ...(suggestion ? [`  ${suggestion}`] : []),
      '',
    ];
  });
}

export function countBySeverity(diagnostics: readonly Diagnostic[]): string {
  const count = (wanted: string): string =>
    counted(diagnostics.filter(({ severity }) => severity === wanted).length, wanted);
  return `${count('error')}, ${count('warning')}`;
}

export function faultyFiles(
  diagnostics: readonly Diagnostic[],
  files: readonly SourceFile[],
  message = `The model cannot be used: ${countBySeverity(diagnostics)}.`,
): CommandError {
  const explanation = describeDiagnostics(diagnostics, files);
  return new CommandError(message, { code: 'INVALID_FILES', details: diagnostics, explanation });
}

function excerpt(source: string, { line, column, length, severity }: Diagnostic): Line[] {
  const shown = (text: string): string => inert(text.replaceAll('\t', '  '));
  const start = column - 1;
  const before = shown(`${start > REACH ? '…' : ''}${source.slice(Math.max(0, start - REACH), start)}`);
  const rest = source.slice(start, start + REACH);
  const fault = shown(rest.slice(0, length ?? TOKEN.exec(rest)?.[0].length ?? 1));
  const underline = styled(STYLES[severity], '^'.repeat(Math.max(1, widthOf(fault))));
  return [
    [styled('dim', `  ${line} | `), before, shown(rest), source.length > start + REACH ? '…' : ''],
    [styled('dim', `  ${' '.repeat(String(line).length)} | `), ' '.repeat(widthOf(before)), underline],
  ];
}

function widthOf(text: string): number {
  let width = 0;
  for (const character of text) if (!NO_WIDTH.test(character)) width += DOUBLE_WIDTH.test(character) ? 2 : 1;
  return width;
}
