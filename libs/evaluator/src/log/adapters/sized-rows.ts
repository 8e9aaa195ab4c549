// A row may be tens of megabytes, so none is read in bulk before its size is known.
import type { Page } from '#contracts';
import type { Database } from '#skeleton/database';

const ROWS_A_QUERY = 500;
const SMALL_ON_DISK = 8 * 1024;
const SMALL = 32 * 1024;
/** A page ends with the row that takes it past this many stored characters. */
const PAGE_CHARACTERS = 32 * 1024 * 1024;

export interface RowShape {
  readonly table: string;
  /** The SQL of what a row must meet. */
  readonly where?: string;
  /** The SQL of the small columns, with `id`. */
  readonly columns: string;
  /** The json columns that may be large. They come as text. */
  readonly documents: readonly string[];
}

/** One result for each id, in order. Small rows are read many at a time, and a large one only when its turn comes. */
export async function* readInOrder<Row extends { readonly id: string }>(
  database: Database,
  { table, where = 'true', columns, documents }: RowShape,
  ids: readonly string[],
): AsyncIterable<Row | undefined> {
  // The size on disk is known without unpacking the value.
  const isLarge = documents.map(
    (name) =>
      `CASE WHEN pg_column_size(${name}) > ${SMALL_ON_DISK} THEN true ELSE octet_length(${name}::text) > ${SMALL} END`,
  );
  // The condition stands outside, or the planner may read the whole of a partial index that has it.
  const inBulk = `
    SELECT ${columns}, large, ${documents.map((name) => `CASE WHEN large THEN NULL ELSE ${name}::text END AS ${name}`).join()}
    FROM (SELECT *, ${isLarge.join(' OR ')} AS large FROM ${table} WHERE id = ANY($1) OFFSET 0) AS sized WHERE ${where}`;
  const alone = `SELECT ${columns}, ${documents.map((name) => `${name}::text`).join()} FROM ${table} WHERE ${where} AND id = $1`;

  const readFrom = (start: number): Promise<(Row & { large: boolean | null })[]> => {
    const some = ids.slice(start, start + ROWS_A_QUERY);
    return some.length > 0 ? database.rows(inBulk, [`{${some.join()}}`]) : Promise.resolve([]);
  };

  // PostgreSQL works on the next rows while these are handed on.
  for (let [start, reading] = [0, readFrom(0)]; start < ids.length; start += ROWS_A_QUERY) {
    const ahead = readFrom(start + ROWS_A_QUERY);
    // A reader that stops early never asks for them.
    ahead.catch(() => undefined);
    const byId = new Map((await reading).map((row) => [row.id, row]));
    reading = ahead;
    for (const id of ids.slice(start, start + ROWS_A_QUERY)) {
      const row = byId.get(id);
      yield row?.large ? (await database.rows<Row>(alone, [id]))[0] : row;
    }
  }
}

/** A page of ids as items, without the first `skip`. One that grows too large ends early, and says where it goes on. */
export async function fillPage<Row, Item>(
  { items: ids, total }: Page<string>,
  skip: number,
  read: (ids: readonly string[]) => AsyncIterable<Row | undefined>,
  open: (row: Row) => { readonly item: Item; readonly characters: number },
): Promise<Page<Item>> {
  const items: Item[] = [];
  let [passed, size] = [skip, 0];
  for await (const row of read(ids.slice(skip))) {
    passed += 1;
    if (!row) continue;
    const { item, characters } = open(row);
    items.push(item);
    size += characters;
    if (size >= PAGE_CHARACTERS && passed < ids.length) return { items, total, meta: { nextSkip: String(passed) } };
  }
  return { items, total };
}
