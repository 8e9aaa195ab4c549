import type { Facts, Verdict } from '../expression/facts.js';
import type { Layout } from '../expression/run/layout.js';
import { shapeOf } from '../expression/run/sharing.js';
import { Frame, isMembers, isValues, type Value } from '../expression/values/value.js';
import { isJsonArray } from '../json.js';
import type { CheckedRule, Program } from '../program/program.js';
import { layoutOf, planOf } from './plan.js';
import { scalarText } from './text.js';

/** How to ask a program's Rego about some of its rules. */
export interface RegoQuery {
  /** Whether the rules match patterns, which an engine does well to keep compiled. */
  readonly hasPatterns: boolean;
  /** The input document. It is JSON text, since a decimal may have more digits than a JS number. */
  input(facts: Facts): string;
  /** The asked rules' verdicts, from the value of `answers`. Throws where one is lacking. */
  verdicts(answers: unknown): Verdict[];
}

const NEEDS_NO_ESCAPE = /^[ !#-[\]-~]*$/;

/** Most texts are short and plain, and for those a test is several times as fast as `JSON.stringify`. */
const quoted = (text: string): string => (NEEDS_NO_ESCAPE.test(text) ? `"${text}"` : JSON.stringify(text));

function jsonOf(value: Exclude<Value, undefined>, writeItem: (frame: Frame) => string): string {
  if (typeof value === 'string') return quoted(value);
  if (typeof value !== 'object' || value === null) return String(value);
  if (value instanceof Frame) return writeItem(value);
  if (isValues(value)) return `[${value.map((item) => jsonOf(item ?? null, writeItem)).join()}]`;
  if (!isMembers(value)) return scalarText(value, quoted);
  const members = [...value].flatMap(([key, member]) =>
    member === undefined ? [] : `${quoted(key)}:${jsonOf(member, writeItem)}`,
  );
  return `{${members.join()}}`;
}

function writerOf(layout: Layout): (frame: Frame) => string {
  const members = layout.slots.map(({ read, name, items }) => ({
    read,
    key: `${JSON.stringify(name)}:`,
    laterKey: `,${JSON.stringify(name)}:`,
    writeItem: writerOf(items),
  }));
  return ({ facts, item }) => {
    let text = '';
    for (const { read, key, laterKey, writeItem } of members) {
      const value = read(facts, item);
      if (value !== undefined) text += (text ? laterKey : key) + jsonOf(value, writeItem);
    }
    return `{${text}}`;
  };
}

export function regoQuery(program: Program, rules: readonly CheckedRule[]): RegoQuery {
  const { groups, layout: whole } = planOf(program);
  const placeByKey = new Map(
    groups.flatMap((members, group) => members.map((rule, index) => [rule.key, { rule, group, index }] as const)),
  );
  const places = rules.map(({ key }) => {
    const place = placeByKey.get(key);
    if (!place) throw new Error(`"${program.name}" has no rule "${key}".`);
    return place;
  });
  const asked = new Set(places.map(({ group }) => group));
  const opening = `{"groups":${JSON.stringify(groups.map((_, group) => asked.has(group)))},"facts":`;
  const layout = layoutOf(
    places.map(({ rule }) => rule),
    whole,
  );
  const write = writerOf(layout);
  // Arrays of numbers, since in a large model every object that a decision touches is a miss in the caches.
  const [groupAt, indexAt] = [places.map(({ group }) => group), places.map(({ index }) => index)];
  const sizes = groups.map((members) => members.length);
  return {
    hasPatterns: places.some(({ rule }) => shapeOf(rule.fires.term).hasPattern),
    input: (facts) => `${opening}${write(layout.frameOf(facts))}}`,
    verdicts: (answers) =>
      groupAt.map((group, place) => {
        const answer = isJsonArray(answers) ? answers[group] : undefined;
        const verdict =
          isJsonArray(answer) && answer.length === sizes[group] ? answer[indexAt[place] ?? -1] : undefined;
        if (typeof verdict === 'boolean' || verdict === 'unknown') return verdict;
        throw new Error(`There is no verdict for "${rules[place]?.key ?? ''}".`);
      }),
  };
}

/** The input document, as JSON text, on which any OPA judges all of the program's rules. */
export function regoInput(program: Program, facts: Facts): string {
  return regoQuery(program, program.rules).input(facts);
}

/** The keys that the program's Rego reads in `input.facts`. */
export function regoFacts(program: Program): string[] {
  return planOf(program).layout.slots.map(({ name }) => name);
}
