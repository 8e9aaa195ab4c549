import { sqlMigration } from '#skeleton/database';

/**
 * A breadth-first walk. Its rows are places (without a parent) and crossings. UNION drops a place that comes again, so
 * each is left once, whatever the cycles. Every relationship that is read gives a crossing, and PostgreSQL works out a
 * recursive query only as far as it is read, so the LIMIT bounds the work itself. The second read of `walk` is free.
 *
 * It is a function so that its plan is made once, and held to index scans, which can stop half way.
 */
function walkFunction(direction: string, near: string, far: string): string {
  const leaving = `
    SELECT ${far} AS node, until FROM evaluator.relationships WHERE ${near} = walk.node AND relation = move.relation`;
  return `
    CREATE FUNCTION evaluator.walk_${direction}(start text, goal text, moves jsonb, at timestamptz, bound integer)
    RETURNS json LANGUAGE plpgsql STABLE
    SET plan_cache_mode = force_generic_plan SET enable_seqscan = off SET enable_bitmapscan = off SET jit = off
    AS $$ BEGIN RETURN (
      WITH RECURSIVE walk (parent, "parentState", node, state, live, arrived) AS (
        SELECT NULL::text COLLATE "C", 0, start COLLATE "C", 0, true, false
        UNION
        SELECT onward.* FROM walk, LATERAL (
          SELECT NULL, 0, walk.node, walk.state, true, false WHERE walk.parent IS NOT NULL AND walk.live
          UNION ALL
          SELECT walk.node, walk.state, link.node, move.next, holds, holds AND move.arrives
          FROM jsonb_to_recordset(moves -> walk.state) AS move (relation text, next integer, arrives boolean),
            LATERAL (${leaving} AND move.arrives AND ${far} = goal UNION ALL ${leaving} AND NOT move.arrives) AS link,
            coalesce(link.until > at, true) AS holds
          WHERE walk.parent IS NULL
        ) AS onward
      ),
      crossings AS NOT MATERIALIZED (SELECT * FROM walk WHERE parent IS NOT NULL LIMIT bound + 1),
      arrival AS (
        SELECT place FROM (SELECT arrived, row_number() OVER () AS place FROM crossings) AS counted WHERE arrived LIMIT 1
      )
      SELECT coalesce(json_agg(made), '[]') FROM (SELECT * FROM crossings LIMIT (SELECT place FROM arrival)) AS made
    ); END $$;`;
}

export const relationshipsMigration = sqlMigration('CreateRelationships1797550008000', {
  up: `
    CREATE TABLE evaluator.relationships (
      id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
      until timestamptz,
      from_node text COLLATE "C" NOT NULL,
      relation text COLLATE "C" NOT NULL,
      to_node text COLLATE "C" NOT NULL,
      UNIQUE (from_node, relation, to_node) INCLUDE (until)
    );
    CREATE INDEX relationships_by_target ON evaluator.relationships (to_node, relation, from_node) INCLUDE (until);

    CREATE TABLE evaluator.relationship_events (
      id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
      created_at timestamptz NOT NULL,
      until timestamptz,
      author text COLLATE "C" NOT NULL,
      request_id text NOT NULL,
      change text NOT NULL,
      from_node text COLLATE "C" NOT NULL,
      relation text COLLATE "C" NOT NULL,
      to_node text COLLATE "C" NOT NULL
    );
    CREATE INDEX relationship_events_by_source ON evaluator.relationship_events (from_node);
    CREATE INDEX relationship_events_by_target ON evaluator.relationship_events (to_node);
    CREATE INDEX relationship_events_by_time ON evaluator.relationship_events USING brin (created_at);

    CREATE FUNCTION evaluator.iso(instant timestamptz) RETURNS text LANGUAGE sql STABLE
    RETURN to_char(instant AT TIME ZONE 'UTC', 'YYYY-MM-DD"T"HH24:MI:SS.MS"Z"');
    ${walkFunction('forward', 'from_node', 'to_node')}
    ${walkFunction('backward', 'to_node', 'from_node')}

    ALTER TABLE evaluator.approvals ADD seats text[];`,
  down: `
    ALTER TABLE evaluator.approvals DROP seats;
    DROP FUNCTION evaluator.iso, evaluator.walk_forward, evaluator.walk_backward;
    DROP TABLE evaluator.relationship_events, evaluator.relationships`,
});
