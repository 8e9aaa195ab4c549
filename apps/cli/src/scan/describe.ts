import { counted } from '#language';
import { styled, table, type Line } from '../shared/output.js';
import type { Secrets } from './secrets.js';
import type { Finding, RuleCount, ScanResult, Unjudged } from './tally.js';

export function describeScan({ records, failing, findings, guards, unjudged }: ScanResult): Line[] {
  const section = (title: string, lines: readonly Line[]): Line[] => ['', [styled('bold', title)], ...lines];
  return [
    [styled(failing > 0 ? 'red' : 'green', `${failing} of ${counted(records, 'row')} would be refused.`)],
    ...(findings.length > 0 ? ['', ...findingsTable(findings)] : []),
    ...(guards.findings.length > 0
      ? section(
          `${counted(guards.failing, 'row')} would fail a guard into the present state.`,
          findingsTable(guards.findings),
        )
      : []),
    ...(unjudged.length > 0
      ? section(`${counted(unjudged.length, 'rule')} could not be judged.`, unjudgedTable(unjudged))
      : []),
  ];
}

function findingsTable(findings: readonly RuleCount[]): Line[] {
  return table(
    ['Rows', 'Rule', 'Outcome', 'First', 'Message'],
    findings.map(({ records, rule, outcome, first, message }) => [String(records), rule, outcome, first, message]),
  );
}

function unjudgedTable(unjudged: readonly Unjudged[]): Line[] {
  return table(
    ['Rows', 'Rule', 'Because it'],
    unjudged.map(({ records, rule, reason }) => [String(records), rule, reason]),
  );
}

/** A finding's message, without the values of `secrets`. */
export function messageOf({ message, missing }: Finding, secrets: Secrets): string {
  const words = message.map((part) => {
    if (typeof part === 'string') return part;
    return part.read.segments.some((name) => secrets.has(name)) ? '(hidden)' : secrets.textOf(part.value ?? null);
  });
  return words.join('') + (missing.length > 0 ? ` (Unknown: no usable value in ${missing.join(', ')}.)` : '');
}
