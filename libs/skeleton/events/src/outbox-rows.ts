import type { BylawEvent, EventKind } from '#contracts';
import type { EventSource } from './outbox-derived.js';
import type { NewEvent } from './ports.js';

const MOST_BYTES = 4 * 1024 * 1024;

/** One stored event as JSON text, or the ids of a run of derived ones. */
export type OutboxRow = { readonly position: string; readonly id: string } & (
  { readonly event: string; readonly subjects: null } | { readonly event: null; readonly subjects: readonly string[] }
);

export function envelopeOf(
  { source, type }: EventKind,
  id: string,
  { time, subject, trace, data }: NewEvent<EventKind> & { readonly time: string },
): BylawEvent {
  return {
    specversion: '1.0',
    id,
    source,
    type,
    time,
    subject,
    datacontenttype: 'application/json',
    traceparent: trace?.traceparent,
    tracestate: trace?.tracestate,
    data,
  };
}

/** Selects the rows of an outbox, and turns them into events. Only an outbox with a `source` has runs. */
export class OutboxRows {
  /** The SQL for the ids of a row's run. */
  readonly subjects: string;
  /** The SQL for the number of a row's events. */
  readonly size: string;
  /** The SQL for an `OutboxRow`. */
  readonly columns: string;

  constructor(readonly source?: EventSource) {
    this.subjects = source ? 'subjects' : 'NULL::uuid[]';
    this.size = `coalesce(cardinality(${this.subjects}), 1)`;
    this.columns = `position, id, event::text AS event, to_json(${this.subjects}) AS subjects`;
  }

  /** The SQL for the first rows of `from`: those in which the first `events` events, or a few megabytes, begin. */
  firstOf(from: string, events: number): string {
    return `
      SELECT ${this.columns} FROM (
        SELECT *, sum(${this.size}) OVER earlier AS events, sum(octet_length(event::text)) OVER earlier AS bytes
        FROM (SELECT * ${from} LIMIT ${events}) AS next
        WINDOW earlier AS (ORDER BY position ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING)
      ) AS counted WHERE coalesce(events, 0) < ${events} AND coalesce(bytes, 0) < ${MOST_BYTES} ORDER BY position`;
  }

  async eventsOf(rows: readonly OutboxRow[]): Promise<BylawEvent[]> {
    const derived = await this.derivedEvents(rows.flatMap(({ subjects }) => subjects ?? []));
    return rows.flatMap(({ event, subjects }) =>
      subjects ? subjects.flatMap((id) => derived.get(id) ?? []) : (JSON.parse(event) as BylawEvent),
    );
  }

  async derivedEvents(subjects: readonly string[]): Promise<Map<string, BylawEvent>> {
    const { source } = this;
    if (!source || subjects.length === 0) return new Map();
    const events = await source.read(subjects);
    return new Map(events.map((event) => [event.subject, envelopeOf(source.kind, event.subject, event)]));
  }
}
