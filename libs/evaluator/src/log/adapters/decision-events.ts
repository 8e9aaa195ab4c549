// `decision.recorded` is not stored. PostgreSQL writes it from the decision's columns and the few members in `event`,
// so that the thread which decides only passes text on.
import { events } from '#contracts';
import type { Database } from '#skeleton/database';
import type { DerivedEvent, EventSource } from '#skeleton/events';
import type { TraceContext } from '#skeleton/runtime';
import { recordedDetailsOf } from '../../decisions/domain/announcements.js';
import type { Decision } from '../../decisions/domain/decision.js';
import { TABLE } from './decision-row.js';
import { readInOrder, type RowShape } from './sized-rows.js';

/** The text of the column `event`. */
export function eventColumnOf(decision: Decision): string {
  return JSON.stringify(recordedDetailsOf(decision));
}

const SEARCHED_MEMBERS = `id AS "decisionId", time AS "createdAt", entity, action, record_id AS "recordId", checkpoint,
  form, actor, client, outcome, semantic_version AS "semanticVersion", overridden, refused AS "overrideRefused"`;

/** A row of the released layout has a stored event instead. */
const EVENT_ROW: RowShape = {
  table: `(SELECT *, evaluator.iso(created_at) AS time FROM ${TABLE}) AS timed`,
  where: 'event IS NOT NULL',
  columns: `id, time, trace, (SELECT to_json(members)::text FROM (SELECT ${SEARCHED_MEMBERS}) AS members) AS members`,
  documents: ['event'],
};

interface EventRow {
  readonly id: string;
  readonly time: string;
  readonly trace: TraceContext | null;
  readonly members: string;
  readonly event: string;
}

export function decisionEventsIn(database: Database): EventSource {
  return {
    kind: events.decisionRecorded,
    async read(ids) {
      const made: DerivedEvent[] = [];
      for await (const row of readInOrder<EventRow>(database, EVENT_ROW, ids)) {
        if (!row) continue;
        const data = `${row.members.slice(0, -1)},${row.event.slice(1)}`;
        made.push({ subject: row.id, time: row.time, trace: row.trace ?? undefined, data });
      }
      return made;
    },
  };
}
