import { Injectable } from '@nestjs/common';
import { Database } from '#skeleton/database';
import { RelationshipGraph } from '../application/ports.js';
import type { Crossing, Walk } from '../domain/walk.js';

const WALK = `
  SELECT CASE direction
    WHEN 'forward' THEN evaluator.walk_forward(start, goal, moves, $2, $3)
    ELSE evaluator.walk_backward(start, goal, moves, $2, $3) END AS crossings
  FROM ROWS FROM (jsonb_to_recordset($1) AS (direction text, start text, goal text, moves jsonb)) WITH ORDINALITY
  ORDER BY ordinality`;

@Injectable()
export class PostgresGraph extends RelationshipGraph {
  constructor(private readonly database: Database) {
    super();
  }

  async walk(walks: readonly Walk[], now: string, bound: number): Promise<Crossing[][]> {
    const rows = await this.database.rows<{ crossings: Crossing[] }>(WALK, [JSON.stringify(walks), now, bound]);
    return rows.map(({ crossings }) => crossings);
  }
}
