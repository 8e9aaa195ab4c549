export interface TableName {
  readonly schema?: string | undefined;
  readonly name: string;
}

/** The values of some columns of a row, as a JSON array of text. Equal values give equal keys. */
export type Key = string;

export function identifier(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}

/** The E form means the same whatever `standard_conforming_strings` says. */
export function literal(text: string): string {
  return `E'${text.replace(/['\\]/g, '$&$&')}'`;
}

export function tableSql({ schema, name }: TableName): string {
  return schema ? `${identifier(schema)}.${identifier(name)}` : identifier(name);
}

/** An expression whose value is the `Key` of these columns. */
export function keySql(table: string, columns: readonly string[]): string {
  return `json_build_array(${columns.map((column) => `${table}.${identifier(column)}::text`).join(', ')})::text`;
}

/** A condition that holds for the rows with these keys. The literals have no type, so each takes its column's. */
export function hasKey(table: string, columns: readonly string[], keys: Iterable<Key>): string {
  const names = columns.map((column) => `${table}.${identifier(column)}`);
  const rows = [...keys]
    .map((key) => JSON.parse(key) as (string | null)[])
    .filter((values) => values.every((value) => value !== null))
    .map((values) => values.map(literal));
  if (rows.length === 0) return 'false';
  if (names.length === 1) return `${names.join()} IN (${rows.join(', ')})`;
  return `(${rows.map((values) => `(${names.join(', ')}) = (${values.join(', ')})`).join(' OR ')})`;
}
