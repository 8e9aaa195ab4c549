import type * as DuckDb from '@duckdb/node-api';
import { Inject, Injectable, type OnApplicationShutdown } from '@nestjs/common';
import { SETTINGS, type Settings } from '#skeleton/runtime';
import { VectorIndex, type Embedded, type PublicKind, type Vector } from '../application/ports.js';
import { idOf } from '../domain/passage.js';
import type { Match, Ranking } from '../domain/ranking.js';

type DuckDbModule = typeof DuckDb;

const RANK = `
  SELECT id, max(list_cosine_similarity(vector, $vector)) AS score FROM parts WHERE list_contains($kinds, kind)
  GROUP BY id HAVING score >= $least ORDER BY score DESC, id LIMIT $most`;

const RANK_NOTES_BY_RULE = `
  SELECT ref, id, max(similarity) AS score FROM (
    SELECT rule.ref, note.id, list_cosine_similarity(rule.vector, note.vector) AS similarity
    FROM parts AS rule, parts AS note WHERE rule.kind = 'rule' AND note.kind = 'note'
  ) WHERE similarity >= $least GROUP BY ref, id
  QUALIFY row_number() OVER (PARTITION BY ref ORDER BY score DESC, id) <= $most ORDER BY score DESC, id`;

/** An exact search, in the memory of each replica. DuckDB is loaded by the first use. */
@Injectable()
export class DuckDbVectorIndex extends VectorIndex implements OnApplicationShutdown {
  private opened: Promise<{ duckdb: DuckDbModule; instance: DuckDb.DuckDBInstance }> | undefined;
  private dimensions: number | undefined;

  constructor(@Inject(SETTINGS) private readonly settings: Settings) {
    super();
  }

  put(passages: readonly Embedded[]): Promise<void> {
    return this.connected(async (connection, { LIST, FLOAT }) => {
      for (const vector of passages.flatMap(({ vectors }) => vectors)) this.requireSameDimensions(vector);
      const appender = await connection.createAppender('parts');
      for (const passage of passages) {
        for (const vector of passage.vectors) {
          for (const text of [idOf(passage), passage.kind, passage.ref]) appender.appendVarchar(text);
          appender.appendList(vector, LIST(FLOAT));
          appender.endRow();
        }
      }
      appender.closeSync();
    });
  }

  drop(ids: readonly string[]): Promise<void> {
    return this.connected(async (connection, { LIST, VARCHAR, listValue }) => {
      await connection.run('DELETE FROM parts WHERE id IN (SELECT unnest($1))', [listValue(ids)], [LIST(VARCHAR)]);
    });
  }

  rank(vector: Vector, kinds: readonly PublicKind[], most: number): Promise<Ranking> {
    return this.connected(async (connection, { LIST, FLOAT, DOUBLE, listValue }) => {
      this.requireSameDimensions(vector);
      const values = { vector: listValue(vector), kinds: listValue(kinds), ...this.limits(most) };
      const reader = await connection.runAndReadAll(RANK, values, { vector: LIST(FLOAT), least: DOUBLE });
      return reader.getRows().map(matchOf);
    });
  }

  rankNotesByRule(most: number): Promise<Map<string, Ranking>> {
    return this.connected(async (connection, { DOUBLE }) => {
      const reader = await connection.runAndReadAll(RANK_NOTES_BY_RULE, this.limits(most), { least: DOUBLE });
      const rankings = new Map<string, Ranking>();
      for (const [rule, ...match] of reader.getRows()) {
        rankings.set(String(rule), [...(rankings.get(String(rule)) ?? []), matchOf(match)]);
      }
      return rankings;
    });
  }

  async onApplicationShutdown(): Promise<void> {
    (await this.opened?.catch(() => undefined))?.instance.closeSync();
  }

  private limits(most: number): { least: number; most: number } {
    return { least: this.settings.BYLAW_EMBEDDINGS_MIN_SIMILARITY, most };
  }

  private requireSameDimensions({ length }: Vector): void {
    this.dimensions ??= length;
    if (length === this.dimensions) return;
    const change = `${length} dimensions, and had ${this.dimensions}`;
    throw new Error(`The embeddings have ${change}. A new model needs a new BYLAW_EMBEDDINGS_MODEL.`);
  }

  private async connected<Result>(
    work: (connection: DuckDb.DuckDBConnection, duckdb: DuckDbModule) => Promise<Result>,
  ): Promise<Result> {
    const { duckdb, instance } = await (this.opened ??= open());
    const connection = await instance.connect();
    try {
      return await work(connection, duckdb);
    } finally {
      connection.closeSync();
    }
  }
}

function matchOf([id, score]: readonly DuckDb.DuckDBValue[]): Match {
  return { id: String(id), score: Number(score) };
}

async function open(): Promise<{ duckdb: DuckDbModule; instance: DuckDb.DuckDBInstance }> {
  const duckdb = await import('@duckdb/node-api');
  const instance = await duckdb.DuckDBInstance.create(':memory:', { threads: '1', enable_external_access: 'false' });
  const connection = await instance.connect();
  await connection.run('CREATE TABLE parts (id VARCHAR, kind VARCHAR, ref VARCHAR, vector FLOAT[])');
  connection.closeSync();
  return { duckdb, instance };
}
