import { Injectable } from '@nestjs/common';
import type { SearchHit } from '#contracts';
import { Database } from '#skeleton/database';
import { TextIndex, type PublicKind, type AuditKind } from '../application/ports.js';
import { idOf, type Passage } from '../domain/passage.js';
import type { Match, Ranking } from '../domain/ranking.js';

const TABLE = 'evaluator.passages';

/**
 * Ranks the passages of `pool` for each text of $1. Any shared word is a match. ts_rank does not know how rare a word
 * is, so each word's rank is weighted by its inverse document frequency, as in BM25.
 */
const rankingOver = (pool: string): string => `
  WITH pool AS ${pool},
  asked AS MATERIALIZED (
    SELECT n, lexeme FROM unnest($1::text[]) WITH ORDINALITY AS texts (words, n), unnest(evaluator.lexemes_of(words))
  ),
  weights AS MATERIALIZED (
    SELECT lexeme, id, created_at, rank * ln(1 + ((SELECT count(*) FROM pool) - holders + 0.5) / (holders + 0.5)::float) AS weight
    FROM (SELECT DISTINCT lexeme, evaluator.term_of(lexeme)::tsquery AS term FROM asked) AS terms, LATERAL (
      SELECT id, created_at, ts_rank(lexemes, term, 1) AS rank, count(*) OVER () AS holders FROM pool WHERE lexemes @@ term
    ) AS holding
  ),
  scored AS (
    SELECT n, id, sum(weight) AS score,
      row_number() OVER (PARTITION BY n ORDER BY sum(weight)::real DESC, max(created_at) DESC, id) AS place
    FROM asked JOIN weights USING (lexeme) GROUP BY n, id
  )
  SELECT n::integer, json_agg(json_build_object('id', id, 'score', score) ORDER BY place) AS ranking
  FROM scored WHERE place <= $3 GROUP BY n`;

const POOL = `SELECT id, created_at, lexemes FROM ${TABLE}`;
const RANK_PUBLIC = rankingOver(`NOT MATERIALIZED (${POOL} WHERE kind IN ('note', 'rule') AND kind = ANY($2))`);
const RANK_AUDIT_TEXTS = rankingOver(
  `MATERIALIZED (${POOL} WHERE id = ANY(ARRAY(SELECT evaluator.remarks_about(($1::text[])[1], $2))))`,
);

const EXCERPTS = `
  SELECT id, kind, ref, title, entity, author AS by, evaluator.iso(created_at) AS "createdAt",
    CASE WHEN length(body) <= 240 OR terms IS NULL THEN left(body, 240)
    ELSE left(ts_headline('english', body, terms, 'StartSel="", StopSel="", MinWords=20, MaxWords=40'), 500) END AS excerpt
  FROM ${TABLE},
    (SELECT string_agg(evaluator.term_of(lexeme), ' | ')::tsquery AS terms FROM unnest(evaluator.lexemes_of($2))) AS asked
  WHERE id = ANY($1)`;

const REPLACE_RULES = `
  WITH given AS (
    SELECT * FROM json_to_recordset($1)
      AS given (id text, kind text, ref text, title text, body text, keywords text, entity text)
  ), gone AS (
    DELETE FROM ${TABLE} AS stored WHERE kind = 'rule' AND NOT EXISTS (SELECT FROM given WHERE given.id = stored.id)
  )
  INSERT INTO ${TABLE} (id, kind, ref, title, body, keywords, entity)
  TABLE given EXCEPT SELECT id, kind, ref, title, body, keywords, entity FROM ${TABLE} WHERE kind = 'rule'
  ON CONFLICT (id) DO UPDATE SET body = excluded.body, keywords = excluded.keywords, entity = excluded.entity`;

@Injectable()
export class PostgresTextIndex extends TextIndex {
  constructor(private readonly database: Database) {
    super();
  }

  replaceRules(semanticVersion: number, rules: readonly Passage[]): Promise<void> {
    return this.database.transaction(async () => {
      const claimed = await this.database.rows(
        'UPDATE evaluator.guidance_state SET rules_version = $1 WHERE rules_version < $1 RETURNING 1',
        [semanticVersion],
      );
      if (claimed.length === 0) return;
      const rows = new Map(rules.map((rule) => [rule.ref, { id: idOf(rule), ...rule }]));
      await this.database.rows(REPLACE_RULES, [JSON.stringify([...rows.values()])]);
    });
  }

  rank(texts: readonly string[], kinds: readonly PublicKind[], most: number): Promise<Ranking[]> {
    return this.rankings(RANK_PUBLIC, texts, kinds, most);
  }

  async rankAuditTexts(text: string, kinds: readonly AuditKind[], most: number): Promise<Ranking> {
    return (await this.rankings(RANK_AUDIT_TEXTS, [text], kinds, most)).flat();
  }

  async excerpts(ids: readonly string[], text: string): Promise<Map<string, Omit<SearchHit, 'score'>>> {
    const rows = await this.database.rows<Omit<SearchHit, 'score'> & { id: string }>(EXCERPTS, [ids, text]);
    return new Map(rows.map(({ id, ...hit }) => [id, hit]));
  }

  private rankings(sql: string, texts: readonly string[], kinds: readonly string[], most: number): Promise<Ranking[]> {
    return this.database.transaction(async () => {
      // The planner guesses these joins to be huge, and would spend longer compiling them than running them.
      await this.database.rows('SET LOCAL jit = off');
      const rows = await this.database.rows<{ n: number; ranking: Match[] }>(sql, [texts, kinds, most]);
      const rankings = new Map(rows.map(({ n, ranking }) => [n - 1, ranking]));
      return texts.map((_, index) => rankings.get(index) ?? []);
    });
  }
}
