import { identifier, tableSql, type TableName } from './text.js';
import { is, isName, splitAt, type Token } from './tokens.js';

/** An INSERT, UPDATE or DELETE, cut into the clauses that say which rows it changes. */
export interface Write {
  readonly verb: 'insert' | 'upsert' | 'update' | 'delete';
  readonly table: TableName;
  readonly isOnly: boolean;
  readonly alias: string | undefined;
  /** The columns after SET. */
  readonly assigned: readonly string[];
  /** The other tables, after FROM or USING. */
  readonly joined: readonly Token[];
  /** In an upsert, that of DO UPDATE. */
  readonly condition: readonly Token[];
  /** Where the condition ends or would stand, and where the whole ends, as offsets in the text. */
  readonly conditionEnd: number;
  readonly end: number;
  readonly hasReturning: boolean;
  /** The WITH queries that it may read, and whether it stands in one itself. */
  readonly withQueries: readonly (readonly Token[])[];
  readonly isRecursive: boolean;
  readonly isNested: boolean;
}

/** Text to put into a statement. */
export interface Insertion {
  readonly at: number;
  readonly text: string;
}

type Surroundings = Pick<Write, 'withQueries' | 'isRecursive' | 'isNested'>;

/** A dotted name at the start of some tokens, and the tokens after it. */
export function tableAt(tokens: readonly Token[]): { table: TableName; rest: readonly Token[] } | undefined {
  let last = 0;
  while (is(tokens[last + 1], '.')) last += 2;
  const name = tokens[last];
  // A name with Unicode escapes, U&"...", is not read.
  if (!isName(name) || is(tokens[last + 1], '&')) return undefined;
  return { table: { schema: tokens[last - 2]?.value, name: name.value }, rest: tokens.slice(last + 1) };
}

export function parseWrite(tokens: readonly Token[], surroundings: Surroundings): Write | undefined {
  const [first] = tokens;
  if (!first || !is(first, 'insert', 'update', 'delete')) return undefined;
  const afterVerb = tokens.slice(is(first, 'update') ? 1 : 2);
  const isOnly = is(afterVerb[0], 'only');
  const target = tableAt(afterVerb.slice(Number(isOnly)));
  if (!target) return undefined;
  const rest = target.rest.slice(Number(is(target.rest[0], '*')));
  const hasBareAlias = !is(first, 'insert') && isName(rest[0]) && !is(rest[0], 'set', 'using', 'where', 'returning');
  const alias = is(rest[0], 'as') ? rest[1] : hasBareAlias ? rest[0] : undefined;

  /** The tokens before a keyword, and those after it. */
  const cut = (run: readonly Token[], keyword: string): [readonly Token[], readonly Token[]] => {
    const at = run.findIndex(
      (token, index) => token.depth === first.depth && is(token, keyword) && !is(run[index - 1], '.', 'distinct', 'as'),
    );
    return at < 0 ? [run, []] : [run.slice(0, at), run.slice(at + 1)];
  };
  const [body, returning] = cut(rest, 'returning');
  const action = is(first, 'insert') ? cut(body, 'do')[1] : body;
  const [beforeCondition, condition] = cut(action, 'where');
  const [beforeJoined, joined] = cut(beforeCondition, is(first, 'delete') ? 'using' : 'from');
  const assigned = splitAt(cut(beforeJoined, 'set')[1], ',').flatMap((assignment) => {
    const equals = assignment.findIndex((token) => is(token, '='));
    return assignment.slice(0, equals).flatMap((token) => (isName(token) ? token.value : []));
  });
  const end = tokens.at(-1)?.end ?? first.end;
  return {
    ...surroundings,
    verb: is(first, 'insert') && is(action[0], 'update') ? 'upsert' : (first.value as Write['verb']),
    table: target.table,
    isOnly,
    alias: alias?.value,
    assigned,
    joined,
    condition,
    conditionEnd: tokens.at(returning.length > 0 ? -returning.length - 2 : -1)?.end ?? end,
    end,
    hasReturning: returning.length > 0,
  };
}

/** What the written table is called inside its statement. */
export function referenceOf({ alias, table }: Write): string {
  return identifier(alias ?? table.name);
}

/** A query for the rows that an UPDATE or a DELETE would change, and which of the statement's parameters it takes. */
export function selectionOf(sql: string, write: Write, columns: string): { sql: string; parameters: number[] } {
  const parameters = new Map<number, number>();
  const textOf = (tokens: readonly Token[]): string =>
    tokens
      .map(({ kind, value, start, end }, index) => {
        const gap = sql.slice(tokens[index - 1]?.end ?? start, start);
        if (kind !== 'parameter') return gap + sql.slice(start, end);
        const position = Number(value) - 1;
        if (!parameters.has(position)) parameters.set(position, parameters.size + 1);
        return `${gap}$${String(parameters.get(position))}`;
      })
      .join('');
  const { withQueries, isRecursive, isOnly, table, joined, condition } = write;
  const clauses = [
    withQueries.length > 0 && `WITH ${isRecursive ? 'RECURSIVE ' : ''}${withQueries.map(textOf).join(', ')}`,
    `SELECT ${columns} FROM ${isOnly ? 'ONLY ' : ''}${tableSql(table)}`,
    write.alias !== undefined && `AS ${referenceOf(write)}`,
    joined.length > 0 && `, ${textOf(joined)}`,
    condition.length > 0 && `WHERE ${textOf(condition)}`,
  ];
  return { sql: clauses.filter(Boolean).join(' '), parameters: [...parameters.keys()] };
}

/** Puts text around the write's condition, which is `true` where it has none. */
export function aroundCondition({ condition, conditionEnd }: Write, before: string, after: string): Insertion[] {
  const [first] = condition;
  if (!first) return [{ at: conditionEnd, text: ` WHERE ${before}true${after} ` }];
  return [
    { at: first.start, text: ` ${before}(` },
    { at: conditionEnd, text: `)${after} ` },
  ];
}

export function alsoReturning({ end, hasReturning }: Write, column: string): Insertion {
  return { at: end, text: `${hasReturning ? ',' : ' RETURNING'} ${column}` };
}

export function withInsertions(sql: string, insertions: readonly Insertion[]): string {
  const ordered = insertions.toSorted((a, b) => a.at - b.at);
  const parts = ordered.map(({ at, text }, index) => sql.slice(ordered[index - 1]?.at ?? 0, at) + text);
  return parts.join('') + sql.slice(ordered.at(-1)?.at ?? 0);
}
