import type { Column, Connection, Mapping, Relation, Row } from './ports.js';
import { keyColumnsOf, rowOf } from './rows.js';
import { hasKey, identifier, keySql, tableSql, type Key } from './sql/text.js';

/** What differs from one ORM to the next. */
type Basics = Pick<Connection, 'query' | 'begin' | 'storedRow' | 'patch'>;

export function postgresConnection(basics: Basics): Connection {
  return {
    ...basics,
    readRows: (mapping, keys, options) => readRows(basics, mapping, keys, options),
    readRelated: (mapping, relation, keys) => readRelated(basics, mapping, relation, keys),
    isAborted: () =>
      basics.query('SELECT 1').then(
        () => false,
        () => true,
      ),
    async transaction(work) {
      await basics.begin();
      try {
        const result = await work();
        await basics.query('COMMIT');
        return result;
      } catch (error) {
        await basics.query('ROLLBACK');
        throw error;
      }
    },
  };
}

const selectList = (alias: string, columns: readonly Column[]): string =>
  columns.map((column, index) => `${column.select(`${alias}.${identifier(column.name)}`)} AS c${index}`).join(', ');

const joinOf = ({ joins }: Relation): string =>
  joins.map(([own, target]) => `own.${identifier(own)} = related.${identifier(target)}`).join(' AND ');

async function readRows(
  connection: Basics,
  mapping: Mapping,
  keys: readonly Key[],
  { lock = false } = {},
): Promise<Map<Key, Row>> {
  if (keys.length === 0) return new Map();
  const keyColumns = keyColumnsOf(mapping);
  const selected = await connection.query(
    `SELECT ${keySql('own', keyColumns)} AS key, ${selectList('own', mapping.columns)}
     FROM ${tableSql(mapping.table)} own WHERE ${hasKey('own', keyColumns, keys)} ${lock ? 'FOR NO KEY UPDATE' : ''}`,
  );
  return new Map(selected.map((each) => [String(each.key), rowOf(each, mapping.columns)]));
}

async function readRelated(
  connection: Basics,
  mapping: Mapping,
  relation: Relation,
  keys: readonly Key[],
): Promise<Map<Key, Map<Key, Row>>> {
  const related = new Map(keys.map((key) => [key, new Map<Key, Row>()]));
  if (keys.length === 0) return related;
  const { target } = relation;
  const keyColumns = keyColumnsOf(mapping);
  const selected = await connection.query(
    `SELECT ${keySql('own', keyColumns)} AS owner, ${keySql('related', keyColumnsOf(target))} AS key,
       ${selectList('related', target.columns)}
     FROM ${tableSql(mapping.table)} own JOIN ${tableSql(target.table)} related ON ${joinOf(relation)}
     WHERE ${hasKey('own', keyColumns, keys)}
     ORDER BY ${target.key.map(({ name }) => `related.${identifier(name)}`).join(', ')}`,
  );
  for (const each of selected) related.get(String(each.owner))?.set(String(each.key), rowOf(each, target.columns));
  return related;
}

/** Locks the rows that these lines belong to, and gives their keys. */
export async function lockOwners(
  connection: Connection,
  mapping: Mapping,
  relation: Relation,
  lines: readonly Key[],
): Promise<Key[]> {
  if (lines.length === 0) return [];
  const selected = await connection.query(
    `SELECT ${keySql('own', keyColumnsOf(mapping))} AS key FROM ${tableSql(mapping.table)} own
     WHERE EXISTS (
       SELECT FROM ${tableSql(relation.target.table)} related
       WHERE ${joinOf(relation)} AND ${hasKey('related', keyColumnsOf(relation.target), lines)})
     ORDER BY 1 FOR NO KEY UPDATE`,
  );
  return selected.map(({ key }) => String(key));
}
