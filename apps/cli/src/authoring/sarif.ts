import { isAbsolute, relative, sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Log, Result } from 'sarif';
import type { Diagnostic } from '#language';

const LEVELS = { error: 'error', warning: 'warning', info: 'note' } as const;

export function sarifOf(diagnostics: readonly Diagnostic[], version: string): Log {
  const codes = [...new Set(diagnostics.map(({ code }) => code))].sort();
  const rules = codes.map((id) => ({ id, shortDescription: { text: titleOf(id) } }));
  return {
    $schema: 'https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json',
    version: '2.1.0',
    runs: [
      {
        tool: { driver: { name: 'Bylaw', version, rules } },
        columnKind: 'utf16CodeUnits',
        results: diagnostics.map((diagnostic) => ({
          ruleIndex: codes.indexOf(diagnostic.code),
          ...resultOf(diagnostic),
        })),
      },
    ],
  };
}

function resultOf({ severity, code, message, suggestion, file, line, column, length, example }: Diagnostic): Result {
  const region = { startLine: line, startColumn: column, ...(length && { endColumn: column + length }) };
  return {
    ruleId: code,
    level: LEVELS[severity],
    message: { text: plain(suggestion ? `${message} ${suggestion}` : message) },
    locations: [{ physicalLocation: { artifactLocation: { uri: uriOf(file) }, region } }],
    ...(example && { properties: { example } }),
  };
}

/** In a SARIF message, braces hold a placeholder and `[text](target)` is a link. */
function plain(text: string): string {
  return text.replace(/[{}]/g, '$&$&').replaceAll('](', '] (');
}

/** Relative where it can be, which is how code scanners find a file in the repository. */
function uriOf(file: string): string {
  const path = relative('.', file);
  const isOutside = isAbsolute(path) || path.split(sep)[0] === '..';
  return isOutside ? pathToFileURL(file).href : path.split(sep).map(encodeURIComponent).join('/');
}

function titleOf(code: string): string {
  return code.charAt(0) + code.slice(1).toLowerCase().replaceAll('_', ' ');
}
