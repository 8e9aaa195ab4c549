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

/** `engine` is JSON text. */
const plainPass = (engine: string): string => `{"allowed":true,"engine":${engine},"transition":null,"findings":[]}`;

/** The text of the column `event`. It is empty for a plain pass, which most decisions are. */
export function eventColumnOf(decision: Decision): string {
  const details = JSON.stringify(recordedDetailsOf(decision));
  return details === plainPass(`"${decision.engine}"`) ? '' : details;
}

const SEARCHED_MEMBERS = `id AS "decisionId", time AS "createdAt", entity, action, record_id AS "recordId", checkpoint,
  form, actor, client, outcome, semantic_version AS "semanticVersion", overridden, refused AS "overrideRefused"`;

/** A row of the released layout has a stored event instead. */
const EVENT_ROW: RowShape = {
  table: `(SELECT *, evaluator.iso(created_at) AS time FROM ${TABLE}) AS timed`,
  where: 'logged AND input IS NOT NULL',
  columns: `id, time, trace, (SELECT to_json(members)::text FROM (SELECT ${SEARCHED_MEMBERS}) AS members) AS members,
    CASE WHEN event IS NULL THEN decision -> 'engine' END::text AS engine`,
  documents: ['event'],
};

interface EventRow {
  readonly id: string;
  readonly time: string;
  readonly trace: TraceContext | null;
  readonly members: string;
  /** Only for a plain pass, which has no `event`. */
  readonly engine: string;
  readonly event: string | null;
}

export function decisionEventsIn(database: Database): EventSource {
  return {
    kind: events.decisionRecorded,
    async read(ids) {
      const made: DerivedEvent[] = [];
      for await (const row of readInOrder<EventRow>(database, EVENT_ROW, ids)) {
        if (!row) continue;
        const data = `${row.members.slice(0, -1)},${(row.event ?? plainPass(row.engine)).slice(1)}`;
        made.push({ subject: row.id, time: row.time, trace: row.trace ?? undefined, data });
      }
      return made;
    },
  };
}
