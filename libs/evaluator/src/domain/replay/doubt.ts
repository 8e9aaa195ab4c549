import { isJsonArray, isJsonObject, printRead, verdictOf, type Facts, type Json, type Read } from '#language';
import type { Case } from '../case.js';
import type { Decision } from '../decision.js';
import { isInForce, type Hit } from '../hit.js';

/** A rule that cannot be judged from the log, since the host had no reason then to send what it reads. */
export interface Doubt extends Pick<Hit, 'rule' | 'outcome'> {
  readonly missing: readonly string[];
}

/** `newFields` are those that the draft declares, and that the model of the decision did not. */
export function doubtsOn(logged: Decision, hits: readonly Hit[], subject: Case, newFields: readonly string[]): Doubt[] {
  const doubts: Doubt[] = [];
  for (const hit of hits) {
    const missing = hit.indeterminate && isInForce(hit) ? factsLacking(logged, hit, subject) : [];
    if (missing.length > 0) doubts.push({ rule: hit.rule, outcome: hit.outcome, missing });
  }
  const absent = newFields.filter((field) => !Object.hasOwn(subject.facts.record, field));
  return absent.length === 0 ? doubts : [...doubts, ...fieldDoubts(hits, subject, absent)];
}

/** A fact that is null or of a wrong type is in the log, and one that this very rule lacked then is simply not sent. */
function factsLacking(logged: Decision, hit: Hit, { rules, facts }: Case): string[] {
  const lackedThen = logged.hits.flatMap(({ rule, shadow, missing }) => (rule === hit.rule && !shadow ? missing : []));
  const absent = rules
    .flatMap(({ id, fires }) => (id === hit.rule ? fires.reads : []))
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
  if (name === undefined || value === undefined) return value === undefined;
  if (isJsonArray(value)) return value.some((item) => lacks(item, [name, ...rest]));
  return isJsonObject(value) && (!Object.hasOwn(value, name) || lacks(value[name], rest));
}

/** An absent field reads as null, which for a new one is only a guess. */
function fieldDoubts(hits: readonly Hit[], { rules, facts }: Case, absent: readonly string[]): Doubt[] {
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
