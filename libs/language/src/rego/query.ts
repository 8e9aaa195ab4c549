import type { Facts, Verdict } from '../expression/facts.js';
import { shapeOf } from '../expression/run/sharing.js';
import { isJsonArray } from '../json.js';
import type { CheckedRule, Program } from '../program/program.js';
import { AS_JSON, writerOf, type Input } from './input.js';
import { layoutOf, planOf } from './plan.js';

/** How to ask a program's Rego about some of its rules. */
export interface RegoQuery {
  /** Whether the rules match patterns, which an engine does well to keep compiled. */
  readonly hasPatterns: boolean;
  input(facts: Facts): Input;
  /** The asked rules' verdicts, from the value of `answers`. Throws where one is lacking. */
  verdicts(answers: unknown): Verdict[];
}

const INPUT_KEYS = ['groups', 'facts'];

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
  const flags = groups.map((_, group) => asked.has(group));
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
    input: (facts) => (builder) =>
      builder.object(INPUT_KEYS, [
        builder.array(flags.map((flag) => builder.scalar(flag))),
        write(layout.frameOf(facts), builder),
      ]),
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
  return regoQuery(program, program.rules).input(facts)(AS_JSON);
}

/** The keys that the program's Rego reads in `input.facts`. */
export function regoFacts(program: Program): string[] {
  return planOf(program).layout.slots.map(({ name }) => name);
}
