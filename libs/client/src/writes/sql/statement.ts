import type { TableName } from './text.js';
import { is, isName, splitAt, tokensOf, type Token } from './tokens.js';
import { parseWrite, tableAt, type Write } from './write.js';

/** A statement that reads or writes rows. */
export interface DataStatement {
  readonly kind: 'data';
  readonly sql: string;
  /** Those whose rows can be found beforehand, or are returned. */
  readonly writes: readonly Write[];
  /** Every name that a bracket follows: its functions, among others. */
  readonly calls: readonly string[];
  /** What else in it may write, in words. */
  readonly opaquePart?: string | undefined;
}

export interface Truncation {
  readonly kind: 'truncate';
  readonly sql: string;
  readonly tables: readonly TableName[];
  readonly cascades: boolean;
}

export type TransactionStatement = { readonly sql: string } & (
  | { readonly kind: 'begin' | 'prepare' }
  | { readonly kind: 'commit' | 'rollback'; readonly chains: boolean }
  | { readonly kind: 'savepoint' | 'release' | 'rollback-to'; readonly name: string }
);

export type Statement =
  DataStatement | Truncation | TransactionStatement | { readonly kind: 'definition' | 'other'; readonly sql: string };

const WRITE_VERBS = ['insert', 'update', 'delete', 'merge'];
const READ_VERBS = ['select', 'values', 'table'];
/** These change no row. Any verb that is not listed here or in `statementOf` is taken to be able to. */
// prettier-ignore
const HARMLESS_VERBS = [
  'set', 'reset', 'show', 'lock', 'listen', 'unlisten', 'notify', 'discard', 'deallocate', 'close', 'checkpoint',
  'vacuum', 'analyze', 'analyse', 'cluster', 'reindex', 'refresh', 'grant', 'revoke', 'comment',
];

/** Text without parameters may hold several statements. */
export function statementsOf(sql: string): Statement[] {
  const tokens = tokensOf(sql);
  const runs = splitAt(tokens, ';');
  if (runs.length <= 1) return [statementOf(sql, runs[0] ?? [])];
  // The body of such a function has semicolons of its own.
  if (tokens.some((token, index) => is(token, 'begin') && is(tokens[index + 1], 'atomic'))) {
    return [opaque(sql, 'a script that defines a function')];
  }
  return runs.flatMap((run) => statementsOf(sql.slice(run[0]?.start, run.at(-1)?.end)));
}

function statementOf(sql: string, tokens: readonly Token[]): Statement {
  const [first, second] = tokens;
  const has = (word: string): boolean => tokens.some((token) => is(token, word));
  const name = tokens.at(-1)?.value ?? '';
  const chains = has('chain') && !has('no');
  const endsAnother = is(first, 'commit', 'rollback') && is(second, 'prepared');
  if (!first || is(first, ...HARMLESS_VERBS) || endsAnother) return { kind: 'other', sql };
  if (is(first, 'begin', 'start')) return { kind: 'begin', sql };
  if (is(first, 'commit', 'end')) return { kind: 'commit', sql, chains };
  if (is(first, 'rollback') && has('to')) return { kind: 'rollback-to', sql, name };
  if (is(first, 'rollback', 'abort')) return { kind: 'rollback', sql, chains };
  if (is(first, 'savepoint')) return { kind: 'savepoint', sql, name };
  if (is(first, 'release')) return { kind: 'release', sql, name };
  if (is(first, 'prepare')) return { kind: is(second, 'transaction') ? 'prepare' : 'other', sql };
  if (is(first, 'truncate')) {
    const lists = splitAt(tokens.slice(is(second, 'table') ? 2 : 1), ',');
    const tables = lists.flatMap((list) => tableAt(list.slice(Number(is(list[0], 'only'))))?.table ?? []);
    return { kind: 'truncate', sql, tables, cascades: has('cascade') };
  }
  if (is(first, 'create', 'alter', 'drop')) {
    const kind = tokens.slice(1).find((token) => !is(token, 'global', 'local', 'temp', 'temporary', 'unlogged'));
    const runsQuery = is(kind, 'table') && tokens.some((token) => token.depth === 0 && is(token, 'as'));
    return is(first, 'create') && runsQuery ? opaque(sql, 'CREATE TABLE AS') : { kind: 'definition', sql };
  }
  if (!is(first, 'with', '(', ...READ_VERBS, ...WRITE_VERBS)) return opaque(sql, first.value.toUpperCase());
  const calls = tokens.flatMap((token, index) => (isName(token) && is(tokens[index + 1], '(') ? token.value : []));
  return { kind: 'data', sql, calls, ...writesIn(tokens) };
}

function opaque(sql: string, opaquePart: string): DataStatement {
  return { kind: 'data', sql, writes: [], calls: [], opaquePart };
}

function writesIn(tokens: readonly Token[]): Pick<DataStatement, 'writes' | 'opaquePart'> {
  const { queries, main, isRecursive } = splitWith(tokens);
  const writes: Write[] = [];
  let opaquePart: string | undefined;
  const withQueries: (readonly Token[])[] = [];
  /** The WITH queries that write, or that read one that does. They cannot be run ahead of their statement. */
  const writing = new Set<string>();
  const readsWriting = (run: readonly Token[]): boolean => run.some((each) => isName(each) && writing.has(each.value));

  for (const { whole, body } of [...queries, { whole: undefined, body: main }]) {
    const writesRows = body.some(
      (token, index) => is(token, ...WRITE_VERBS) && !is(body[index - 1], 'for', 'key', '.', 'as'),
    );
    if (writesRows) {
      const write = parseWrite(body, { withQueries: [...withQueries], isRecursive, isNested: whole !== undefined });
      const obstacle = write && obstacleIn(write, readsWriting);
      if (write && !obstacle) writes.push(write);
      else opaquePart = obstacle ?? (is(body[0], 'merge') ? 'MERGE' : 'a write of an unusual form');
    }
    if (whole?.[0] && (writesRows || readsWriting(body))) writing.add(whole[0].value);
    else if (whole) withQueries.push(whole);
  }
  return { writes, opaquePart };
}

function obstacleIn(write: Write, readsWriting: (run: readonly Token[]) => boolean): string | undefined {
  const { verb, isNested, condition, joined } = write;
  if (verb === 'insert' || verb === 'upsert') return isNested ? 'an INSERT inside WITH' : undefined;
  if (is(condition[0], 'current') && is(condition[1], 'of')) return 'WHERE CURRENT OF';
  return readsWriting([...joined, ...condition]) ? 'a write whose rows depend on another write' : undefined;
}

interface WithQuery {
  readonly whole: readonly Token[];
  readonly body: readonly Token[];
}

function splitWith(tokens: readonly Token[]): { queries: WithQuery[]; main: readonly Token[]; isRecursive: boolean } {
  const isRecursive = is(tokens[1], 'recursive');
  const mainAt = tokens.findIndex(
    (token, index) =>
      token.depth === 0 && is(token, ...READ_VERBS, ...WRITE_VERBS) && !is(tokens[index + 1], 'as', 'materialized'),
  );
  if (!is(tokens[0], 'with') || mainAt < 0) return { queries: [], main: tokens, isRecursive: false };
  const queries = splitAt(tokens.slice(isRecursive ? 2 : 1, mainAt), ',').map((whole) => {
    const opening = whole.findIndex((token, index) => is(token, '(') && is(whole[index - 1], 'as', 'materialized'));
    return { whole, body: whole.slice(opening + 1).filter(({ depth }) => depth > 0) };
  });
  return { queries, main: tokens.slice(mainAt), isRecursive };
}
