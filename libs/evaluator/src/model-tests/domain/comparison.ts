import type { CaseResult, DecisionAnswer, Refusal } from '#contracts';
import { canonicalJson, ownValue, type Expectation, type JsonObject } from '#language';
import type { Evaluation } from '../../decisions/domain/policy-case.js';
import type { TableEvaluation } from '../../tables/domain/answer.js';

export type Answer = DecisionAnswer | TableEvaluation | Evaluation;

/** Either value is absent where there is nothing at the path. */
type Difference = CaseResult['differences'][number];

type Members = JsonObject;

export function findingsOf(answer: Answer): readonly (Members & { rule: string; message: string })[] {
  if (!('valid' in answer)) return 'findings' in answer ? answer.findings : [];
  const { violations, shadowViolations = [] } = answer;
  return [
    ...violations.map((one) => ({ ...one, shadow: false })),
    ...shadowViolations.map((one) => ({ ...one, shadow: true })),
  ];
}

/** What a case does not speak of may be anything, except that a refusal must be expected. */
export function compare(
  { rules, findings = {}, fields = {}, patches, record, ...plain }: Expectation,
  answer: Answer,
): Difference[] {
  const found = findingsOf(answer);
  const decision = 'outcome' in answer ? answer : undefined;
  const ofFindings = Object.entries(findings).flatMap(([id, expected]) => {
    const candidates = found
      .filter(({ rule }) => rule === id)
      .map((one) => ofMembers(`findings.${id}.`, expected, one));
    const closest = candidates.toSorted((a, b) => a.length - b.length)[0];
    return closest ?? [{ path: `findings.${id}`, expected }];
  });
  const ids = (all: readonly string[]): string[] => [...new Set(all)].sort();
  return [
    ...ofMembers('', plain, answer),
    ...(rules ? ofMembers('', { rules: ids(rules) }, { rules: ids(found.map(({ rule }) => rule)) }) : []),
    ...ofFindings,
    ...Object.entries(fields).flatMap(([name, view]) =>
      ofMembers(`fields.${name}.`, view, ownValue(decision?.fields ?? {}, name) ?? {}),
    ),
    ...ofWhole('patches', patches, decision?.patches),
    ...ofWhole('record', record, decision?.record),
  ];
}

export function compareRefusal({ error, ...others }: Expectation, { code, message, details }: Refusal): Difference[] {
  const codes = [...details.map((detail) => detail.code), code];
  if (error !== undefined && codes.includes(error)) return ofMembers('', others, {});
  return [{ path: 'error', expected: error, actual: `${codes[0] ?? code}: ${message}` }];
}

function ofMembers(prefix: string, expected: Members, actual: Members, keys = Object.keys(expected)): Difference[] {
  return keys
    .map((key) => ({ path: prefix + key, expected: ownValue(expected, key), actual: ownValue(actual, key) }))
    .filter((member) => canonicalJson(member.expected) !== canonicalJson(member.actual));
}

function ofWhole(path: string, expected: Members | undefined, actual: Members | undefined): Difference[] {
  if (!expected) return [];
  return actual
    ? ofMembers(`${path}.`, expected, actual, Object.keys({ ...expected, ...actual }))
    : [{ path, expected }];
}
