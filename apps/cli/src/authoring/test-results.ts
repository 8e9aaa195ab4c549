import type { CaseResult } from '#contracts';
import { styled, type Line } from '../shared/output.js';

export function describeFailure({ file, line, column, name, differences, findings = [] }: CaseResult): Line[] {
  const shown = (value: unknown): string => (value === undefined ? '(nothing)' : JSON.stringify(value));
  return [
    [styled('bold', `${file}:${line}:${column}: `), styled('red', 'FAIL'), ` ${name}`],
    ...differences.flatMap(({ path, expected, actual }): Line[] => [
      `  ${path}`,
      [styled('green', `    expected  ${shown(expected)}`)],
      [styled('red', `    actual    ${shown(actual)}`)],
    ]),
    ...findings.map(({ rule, message }): Line => [styled('dim', `  Finding ${rule}: ${message}`)]),
    '',
  ];
}
