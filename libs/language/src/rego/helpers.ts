import { PRIMITIVES } from '../expression/operators/index.js';

const FOUNDATIONS = [
  '# Unknown is the empty object, which no fact can be.\nunknown := {}',
  'verdict(condition) := false if {\n\tcondition == false\n} else := true if {\n\tcondition == true\n} else := "unknown"',
  'given := input.facts if {\n\tis_object(input.facts)\n} else := {}',
  'get(values, name) := value if {\n\tvalue := values[name]\n} else := unknown',
  'if_list(list, values) := values if {\n\tis_array(list)\n} else := unknown',
  `# OPA computes in decimal in WASM, and in binary in Go. There a result is rounded back to the
# decimal places that it must have: those of the finest term, plus those of the factor.
exact(result, terms, factor) := result if {
	is_decimal_runtime
} else := round(result * scale) / scale if {
	scale := max([scale_of(term) | some term in terms]) * scale_of(factor)
	scale > 1
	scale < 1e18
} else := result`,
  'is_decimal_runtime if 3.14159 - 3 == 0.14159',
  `scale_of(number) := min([scale |
	some scale in [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e18]
	true in [scale == 1e18, round(number * scale) / scale == number]
])`,
  'is_whole(a) if {\n\tis_number(a)\n\tfloor(a) == a\n}',
  `# Base64 takes four characters for three bytes.
is_ascii(a) if {
	is_string(a)
	count(base64.encode(concat("", [a, a, a]))) == 4 * count(a)
}`,
  `# WASM hashes a number by its spelling. Away from zero, equal numbers differ only in trailing zeros, which it ignores.
hash_key(a) := a if {
	not is_number(a)
} else := a + 1 if {
	a >= 0
} else := a - 1`,
  'hash_keys(row) := [hash_key(key) | some key in row]',
  'sort_of(a) := [a[0]] if {\n\tis_array(a)\n} else := type_name(a)',
  'sorts_of(rows) := {[column, sort_of(key)] | some row in rows; some column, key in row; key != null}',
  `# Whether any two rows of keys are equal or different: no key is unknown, and each column is of one sort.
are_comparable(sorts) if {
	count(sorts) == count({pair[0] | some pair in sorts; pair[1] != "object"})
}`,
  `# The items whose keys may be those of the row.
candidates(list, index, sorts, row) := [list[position] | some position in index[hash_keys(row)]] if {
	is_array(list)
	are_comparable(sorts | sorts_of([row]))
} else := list`,
];

const STRINGS_AND_COMMENTS = /"(?:[^"\\]|\\.)*"|#.*/g;

const namesIn = (rego: string): string[] => rego.replace(STRINGS_AND_COMMENTS, '').match(/\w+/g) ?? [];

/** Each definition under its name, which is its first word. */
const DEFINITIONS = new Map<string, () => string>();

for (const definition of [...FOUNDATIONS, ...[...PRIMITIVES.values()].flatMap(({ rego }) => rego.split('\n\n'))]) {
  DEFINITIONS.set(namesIn(definition)[0] ?? '', () => definition);
}
for (const [name, valueOf] of [...PRIMITIVES.values()].flatMap(({ constants = {} }) => Object.entries(constants))) {
  let definition: string | undefined;
  DEFINITIONS.set(name, () => (definition ??= `${name} := ${valueOf()}`));
}

/** The definitions that `rego` needs and no others: each one costs build time and WASM size. */
export function helpersFor(rego: string): string[] {
  const needed = new Set(namesIn(rego));
  // A set's iterator also visits what is added on the way.
  for (const name of needed) namesIn(DEFINITIONS.get(name)?.() ?? '').forEach((inner) => needed.add(inner));
  return [...DEFINITIONS].filter(([name]) => needed.has(name)).map(([, definition]) => definition());
}
