import { subterms, type TableTerm, type Term } from '../expression/checked.js';

/** Where in `data` an index is looked for, under its digest. */
export const TABLE_DATA = 'bylaw_tables';

export const regoNameOf = ({ digest }: TableTerm): string => `table_${digest}`;

export function tablesIn(terms: readonly Term[]): TableTerm[] {
  const tables = new Map<string, TableTerm>();
  const gather = (term: Term): void => {
    if (term.kind === 'table') tables.set(term.digest, term);
    else subterms(term).forEach(gather);
  };
  terms.forEach(gather);
  return [...tables.values()];
}

/** WASM would build a constant anew for each decision, while `data` is loaded once. The text serves any other OPA. */
export function regoDefinitionOf(table: TableTerm, quote: (text: string) => string): string {
  const loaded = `index := data.${TABLE_DATA}["${table.digest}"]`;
  return `${regoNameOf(table)} := index if {\n\t${loaded}\n} else := json.unmarshal(${quote(table.index)})`;
}

export const HITS_REGO = `table_hits(table, values) := hits if {
	typed := [table_typed(table.inputs[position], value) | some position, value in values]
	keys := [table_allowed(table.inputs[position], key, typed) | some position, key in typed]
	possible := [row | some row in table_candidates(table, keys); not table_excludes(table, row, keys)]
	hits := table_winners(table, possible)
	not table_lacks_input(table, hits, keys)
} else := unknown

# An input that cannot be used is null.
table_typed(column, value) := null if {
	type_name(value) != column.type
} else := null if {
	column.whole
	floor(value) != value
} else := value

table_allowed(column, key, keys) := key if {
	table_search(column.allowed, keys) == true
} else := null

table_candidates(table, keys) := rows if {
	leaf := table_search(table.tree, keys)
	rows := leaf.rows
} else := table.all

table_excludes(table, row, keys) if {
	some cell in table.rows[row]
	table_search(table.cells[cell][1], keys) == false
}

table_lacks_input(table, hits, keys) if {
	null in keys
	some row in hits
	some cell in table.rows[row]
	keys[table.cells[cell][0]] == null
}

# Undefined for a gap or an overlap.
table_winners(table, rows) := rows if {
	count(rows) == 1
} else := [table.fallback[0]] if {
	count(rows) == 0
} else := [rows[0]] if {
	table.hit == "first"
} else := rows if {
	count(rows) > 0
	table.hit == "all"
} else := rows if {
	table.hit == "same"
	count({table.columns[count(table.columns) - 1].picks[row] | some row in rows}) == 1
}

# Follows up to 32 nodes [input, pivot, is_after, low, high] to a leaf, or to null where an input is unknown.
table_search(tree, keys) := tree if {
	not is_array(tree)
} else := table_descend_30(table_descend_2(tree, keys), keys)

table_descend_30(tree, keys) := tree if {
	not is_array(tree)
} else := table_descend_10(table_descend_10(table_descend_10(tree, keys), keys), keys)

table_descend_10(tree, keys) := tree if {
	not is_array(tree)
} else := table_descend_2(table_descend_4(table_descend_4(tree, keys), keys), keys)

table_descend_4(tree, keys) := table_descend_2(table_descend_2(tree, keys), keys)

table_descend_2(tree, keys) := table_descend(table_descend(tree, keys), keys)

table_descend(tree, keys) := tree if {
	not is_array(tree)
} else := table_branch(tree, keys[tree[0]], tree[1])

table_branch(tree, key, pivot) := null if {
	key == null
} else := tree[3] if {
	key < pivot
} else := tree[3] if {
	tree[2]
	key == pivot
} else := tree[4]`;

export const RESULT_REGO = `table_result(table, column, hits) := unknown if {
	not is_array(hits)
} else := table.columns[column].values[table.columns[column].picks[hits[0]]] if {
	table.result == "value"
} else := table_identity(table_picks(table, column, hits, table.columns[column].identities)) if {
	table.result == "list"
} else := table_fold(table.result, table_picks(table, column, hits, table.columns[column].values))

table_identity(items) := unknown if {
	"" in items
} else := ["list", concat("", ["[", concat(",", items), "]"])]

table_fold(result, values) := sum_of(values) if {
	result == "sum"
} else := least_of(values) if {
	result == "min"
} else := greatest_of(values)`;

export const PICKS_REGO = `table_picks(table, column, hits, choices) := unknown if {
	not is_array(hits)
} else := choices[table.columns[column].picks[hits[0]]] if {
	table.result == "value"
} else := [choices[table.columns[column].picks[row]] | some row in hits]`;
