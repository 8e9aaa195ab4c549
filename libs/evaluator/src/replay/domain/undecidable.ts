import {
  approverExpressionsOf,
  asksForPaths,
  isJsonArray,
  isJsonObject,
  NO_ROW,
  printRead,
  verdictOf,
} from '#language';
import type { AskedPath, Facts, Json, Read } from '#language';
import type { Case } from '../../decisions/domain/case.js';
import type { Decision } from '../../decisions/domain/decision.js';
import { isInForce, type Hit } from '../../decisions/domain/hit.js';
import { pathsOfOverrides, pathsOfRules, usesPaths } from '../../relationships/domain/asked.js';
import { openQuestions } from '../../relationships/domain/trace.js';

/** A rule that cannot be judged from the log, since the host had no reason then to send what it reads. */
export interface UndecidableRule extends Pick<Hit, 'rule' | 'outcome'> {
  readonly missing: readonly string[];
}

/** `newFields` are those that the draft declares, and that the model of the decision did not. */
export function undecidableRules(
  logged: Decision,
  hits: readonly Hit[],
  subject: Case,
  newFields: readonly string[],
): UndecidableRule[] {
  const undecidable = usesPaths(subject.entity) ? undecidableByPath(logged, hits, subject) : [];
  for (const hit of hits) {
    const missing = hit.indeterminate && isInForce(hit) ? factsLacking(logged, hit, subject) : [];
    if (missing.length > 0) undecidable.push({ rule: hit.rule, outcome: hit.outcome, missing });
  }
  const absent = newFields.filter((field) => !Object.hasOwn(subject.facts.record, field));
  return absent.length === 0 ? undecidable : [...undecidable, ...undecidableByField(hits, subject, absent)];
}

/** The relationships of that time are gone, so only a path that was stored with the decision can be answered. */
function pathsLacking(asked: readonly AskedPath[], { facts }: Case): string[] {
  return [...new Set(openQuestions(asked, facts).map(({ via }) => `the path '${via}'`))];
}

function undecidableByPath(logged: Decision, hits: readonly Hit[], subject: Case): UndecidableRule[] {
  const { rules, facts } = subject;
  return rules.flatMap((rule) => {
    const { id, mode, outcome, fires } = rule;
    if (mode !== 'enforce' || !asksForPaths(fires) || verdictOf(fires, facts) !== 'unknown') return [];
    const isCleared = hits.some((hit) => hit.rule === id && !isInForce(hit));
    const wasOverLimit = logged.hits.some((hit) => hit.rule === id && hit.paths?.some(({ skipped }) => skipped));
    const missing = pathsLacking(pathsOfRules([rule], facts), subject);
    return missing.length === 0 || isCleared || wasOverLimit ? [] : [{ rule: id, outcome, missing }];
  });
}

/** The paths that might have allowed an override which the draft refuses. */
export function overridePathsLacking(subject: Case): string[] {
  const nothingFired = subject.rules.map(() => false);
  return pathsLacking(pathsOfOverrides(subject, nothingFired), subject);
}

/** A fact that is null or of a wrong type is in the log, and one that this very rule lacked then is simply not sent. */
function factsLacking(logged: Decision, hit: Hit, { rules, facts }: Case): string[] {
  const lackedThen = logged.hits.flatMap(({ rule, shadow, missing }) => (rule === hit.rule && !shadow ? missing : []));
  const absent = rules
    .flatMap(({ id, fires, approval }) => (id === hit.rule ? [fires, ...approverExpressionsOf(approval)] : []))
    .flatMap(({ reads }) => reads)
    .filter((read) => isAbsent(read, facts))
    .map((read) => printRead(read));
  const isNew = (path: string): boolean => !lackedThen.includes(path);
  // A member of a list's items is missing as `lines[2].price`, and read as `lines.price`.
  const paths = hit.missing.filter(isNew).map((path) => path.replace(/\[\d+\]/g, ''));
  return [...new Set(paths)].filter((path) => absent.includes(path));
}

function isAbsent({ source, segments }: Read, facts: Facts): boolean {
  if (source === 'previous') return facts.previous === undefined && facts.action !== 'create';
  return (source === 'context' || source === 'actor') && lacks(facts[source], segments);
}

function lacks(value: Json | undefined, [name, ...rest]: readonly string[]): boolean {
  // A look-up that failed is in the log as that.
  if (value === NO_ROW) return false;
  if (name === undefined || value === undefined) return value === undefined;
  if (isJsonArray(value)) return value.some((item) => lacks(item, [name, ...rest]));
  return isJsonObject(value) && (!Object.hasOwn(value, name) || lacks(value[name], rest));
}

/** An absent field reads as null, which for a new one is only a guess. */
function undecidableByField(
  hits: readonly Hit[],
  { rules, facts }: Case,
  absent: readonly string[],
): UndecidableRule[] {
  // A value of no type is unknown to every comparison, which shows whether a rule's verdict hangs on it.
  const unknown = { ...facts, record: { ...facts.record, ...Object.fromEntries(absent.map((field) => [field, {}])) } };
  return rules.flatMap(({ id, origin, mode, outcome, fires }) => {
    const reads = fires.reads.filter(({ source }) => source === 'record' || source === 'previous');
    const missing = absent.filter((field) => reads.some(({ segments }) => segments[0] === field));
    if (missing.length === 0 || mode !== 'enforce') return [];
    const hit = hits.find(({ rule }) => rule === id);
    if (hit ? !isInForce(hit) : origin !== 'written') return [];
    const holdsAnyway = verdictOf(fires, unknown) === (hit !== undefined) && !hit?.indeterminate;
    return holdsAnyway ? [] : [{ rule: id, outcome, missing }];
  });
}
