import { PRIMITIVES } from '../expression/operators/index.js';

const FOUNDATIONS = [
  '# Unknown is the empty object, which no fact can be.\nunknown := {}',
  'verdict(condition) := condition if {\n\tis_boolean(condition)\n} else := "unknown"',
  'fact(name) := value if {\n\tvalue := input.facts[name]\n} else := unknown',
  'member(item, name) := value if {\n\tvalue := item[name]\n} else := unknown',
  'if_list(list, values) := values if {\n\tis_array(list)\n} else := unknown',
];

const STRINGS_AND_COMMENTS = /"(?:[^"\\]|\\.)*"|#.*/g;

const namesIn = (rego: string): string[] => rego.replace(STRINGS_AND_COMMENTS, '').match(/\w+/g) ?? [];

/** Each definition under its name, which is its first word. */
const DEFINITIONS = new Map(
  [...FOUNDATIONS, ...[...PRIMITIVES.values()].flatMap(({ rego }) => rego.split('\n\n'))].map(
    (definition) => [namesIn(definition)[0] ?? '', definition] as const,
  ),
);

/** The definitions that `rego` needs and no others: each one costs build time and WASM size. */
export function helpersFor(rego: string): string[] {
  const needed = new Set(namesIn(rego));
  // A set's iterator also visits what is added on the way.
  for (const name of needed) namesIn(DEFINITIONS.get(name) ?? '').forEach((inner) => needed.add(inner));
  return [...DEFINITIONS].filter(([name]) => needed.has(name)).map(([, definition]) => definition);
}
