// A derived event is not stored: it is made, when it is read, from the row that it announces, and has that row's id.
// Writers leave the ids in an intake table, without the outbox's lock. Whoever next reads or publishes moves them into
// the outbox, where one row, and so one position, stands for a run of them.
import type { EventKind } from '#contracts';
import { sqlMigration, type Migration } from '#skeleton/database';
import { takeTurn } from './outbox-append.js';
import type { NewEvent } from './ports.js';

/** So many ids fit in a row without being moved out of line. */
const LONGEST_RUN = 100;

export interface DerivedEvent extends Pick<NewEvent<EventKind>, 'trace'> {
  readonly subject: string;
  readonly time: string;
  /** JSON text, on one line. */
  readonly data: string;
}

export interface EventSource {
  readonly kind: EventKind;
  /** The events of those rows that exist. */
  read(subjects: readonly string[]): Promise<DerivedEvent[]>;
}

/** For a context whose outbox has an `EventSource`. */
export function derivedEventsMigration(schema: string): Migration {
  return sqlMigration('DeriveEvents1797720000000', {
    up: `
      ALTER TABLE ${schema}.outbox ALTER event DROP NOT NULL, ADD subjects uuid[];
      CREATE INDEX outbox_runs ON ${schema}.outbox (position) WHERE subjects IS NOT NULL;
      CREATE TABLE ${schema}.outbox_intake (
        turn bigint GENERATED ALWAYS AS IDENTITY,
        time timestamptz NOT NULL,
        subjects uuid[] NOT NULL
      );
      ALTER TABLE ${schema}.outbox_intake ALTER subjects SET STORAGE EXTERNAL;`,
    down: `
      DROP TABLE ${schema}.outbox_intake;
      ALTER TABLE ${schema}.outbox ALTER event SET NOT NULL, DROP subjects`,
  });
}

/** The SQL that announces rows. `select` gives their ids as an array, and the time of the earliest. */
export function announcing(schema: string, select: string): string {
  return `INSERT INTO ${schema}.outbox_intake (subjects, time) ${select}`;
}

/** Moves the intake into the outbox. It takes the type as $1. A run has the id and the time of its first event. */
export function placing(schema: string): string {
  return `
    WITH lock AS MATERIALIZED (${takeTurn(`${schema}.outbox`)} WHERE EXISTS (SELECT FROM ${schema}.outbox_intake)),
    taken AS (DELETE FROM ${schema}.outbox_intake USING lock RETURNING turn, time, subjects),
    numbered AS (
      SELECT subject, time, row_number() OVER (ORDER BY turn, place) - 1 AS number
      FROM taken, unnest(subjects) WITH ORDINALITY AS each (subject, place)
    )
    INSERT INTO ${schema}.outbox (id, type, time, subjects)
    SELECT subjects[1], $1, time, subjects FROM (
      SELECT number / ${LONGEST_RUN} AS run, min(time) AS time, array_agg(subject ORDER BY number) AS subjects
      FROM numbered GROUP BY 1
    ) AS runs ORDER BY run`;
}
