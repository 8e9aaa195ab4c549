/** Many documents as one parameter. PostgreSQL then parses each once, where in a JSON array it would do so three times. */
export function jsonLines(documents: readonly object[]): string {
  return documents.map((document) => JSON.stringify(document)).join('\n');
}

/** The SQL that gives them back, as one row of text each. JSON holds no raw line break. */
export function fromJsonLines(parameter: string): string {
  return `string_to_table(${parameter} COLLATE "C", chr(10))`;
}
