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

  async eventsOf(rows: readonly Pick<OutboxRow, 'event' | 'subjects'>[]): Promise<BylawEvent[]> {
    return (await this.textsOf(rows)).flat().map((text) => JSON.parse(text) as BylawEvent);
  }

  /** The events of each row, as JSON text. */
  async textsOf(rows: readonly Pick<OutboxRow, 'event' | 'subjects'>[]): Promise<string[][]> {
    const derived = await this.derivedTexts(rows.flatMap(({ subjects }) => subjects ?? []));
    return rows.map(({ event, subjects }) =>
      (subjects?.map((id) => derived.get(id)) ?? [event]).filter((text) => typeof text === 'string'),
    );
  }

  private async derivedTexts(subjects: readonly string[]): Promise<Map<string, string>> {
    const { source } = this;
    const texts = new Map<string, string>();
    if (!source || subjects.length === 0) return texts;
    for (const { subject, time, trace, data } of await source.read(subjects)) {
      const envelope = JSON.stringify(envelopeOf(source.kind, subject, { subject, time, trace, data: undefined }));
      texts.set(subject, `${envelope.slice(0, -1)},"data":${data}}`);
    }
    return texts;
  }
}
