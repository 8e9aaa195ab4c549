import type { Facts, Verdict } from '../expression/facts.js';
import type { Layout } from '../expression/run/layout.js';
import { isValues, type Value } from '../expression/values/value.js';
import { isJsonArray } from '../json.js';
import type { CheckedRule, Program } from '../program/program.js';
import { layoutOf, planOf } from './plan.js';
import { scalarText } from './text.js';

/** How to ask a program's Rego about some of its rules. */
export interface RegoQuery {
  /** The input document. It is JSON text, since a decimal may have more digits than a JS number. */
  input(facts: Facts): string;
  /** The asked rules' verdicts, from the value of `answers`. Throws where one is lacking. */
  verdicts(answers: unknown): readonly Verdict[];
}

function writerOf({ slots }: Layout): (frame: readonly Value[]) => string {
  const keys = slots.map(({ name }) => `${JSON.stringify(name)}:`);
  const itemWriters = slots.map(({ items }) => writerOf(items));
  return (frame) => {
    let text = '';
    keys.forEach((key, index) => {
      const value = frame[index];
      if (value === undefined) return;
      const json = isValues(value) ? listText(value, itemWriters[index]) : scalarText(value, JSON.stringify);
      text += (text && ',') + key + json;
    });
    return `{${text}}`;
  };
}

function listText(items: readonly Value[], writeItem: (frame: readonly Value[]) => string = () => '{}'): string {
  return `[${items.filter(isValues).map(writeItem).join(',')}]`;
}

export function regoQuery(program: Program, rules: readonly CheckedRule[]): RegoQuery {
  const { groups, layout: whole } = planOf(program);
  const placeByKey = new Map(
    groups.flatMap(({ rules: members }, group) =>
      members.map((rule, index) => [rule.key, { rule, group, index }] as const),
    ),
  );
  const places = rules.map(({ key }) => {
    const place = placeByKey.get(key);
    if (!place) throw new Error(`"${program.name}" has no rule "${key}".`);
    return place;
  });
  const asked = [...new Set(places.map(({ group }) => group))];
  const opening = `{"groups":${JSON.stringify(groups.map((_, group) => asked.includes(group)))},"facts":`;
  const layout = layoutOf(
    places.map(({ rule }) => rule),
    whole,
  );
  const write = writerOf(layout);
  const noneFires = places.map(() => false);
  const [groupOf, indexOf] = [places.map(({ group }) => group), places.map(({ index }) => index)];
  const sizes = groups.map((group) => group.rules.length);
  return {
    input: (facts) => `${opening}${write(layout.frameOf(facts))}}`,
    verdicts: (given) => {
      const answers = isJsonArray(given) ? given : [];
      if (asked.every((group) => answers[group] === false)) return noneFires;
      return groupOf.map((group, place) => {
        const answer = answers[group];
        const isWhole = isJsonArray(answer) && answer.length === sizes[group];
        const verdict = isWhole ? answer[indexOf[place] ?? -1] : answer === false ? false : undefined;
        if (typeof verdict === 'boolean' || verdict === 'unknown') return verdict;
        throw new Error(`There is no verdict for "${rules[place]?.key ?? ''}".`);
      });
    },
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
