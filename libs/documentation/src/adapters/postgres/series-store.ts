import { Injectable } from '@nestjs/common';
import { Database } from '#skeleton/database';
import { SeriesStore, type Digests, type OutdatedSeries } from '../../application/ports.js';
import { requestOf, type Artifact, type DocumentRequest } from '../../domain/job.js';
import { IS_OPEN } from './job-store.js';

const TABLE = 'documentation.series';

/** Of each project, this many of the documents that were last asked for are kept in step. */
const FOLLOWED = 100;
const FAILED_JOBS_KEPT = 10;

/** A change is acted on once a second has passed without another. A steady stream is acted on every minute. */
const hasSettled = (changedAt: string): string =>
  `(${changedAt} < now() - interval '1 s' OR s.generated_at < now() - interval '1 min')`;

@Injectable()
export class PostgresSeriesStore extends SeriesStore {
  constructor(private readonly database: Database) {
    super();
  }

  async follow(series: string, request: DocumentRequest): Promise<void> {
    await this.database.rows(
      `INSERT INTO ${TABLE} (id, project, "order") VALUES ($1, $2, $3) ON CONFLICT (id) DO UPDATE SET asked_at = now()`,
      [series, request.project, JSON.stringify(request)],
    );
  }

  async lock(series: string): Promise<string | null> {
    const sql = `SELECT artifact_id AS id FROM ${TABLE} WHERE id = $1 FOR NO KEY UPDATE`;
    return (await this.database.rows<{ id: string | null }>(sql, [series]))[0]?.id ?? null;
  }

  async advance(series: string, artifact: Artifact, digests: Digests): Promise<void> {
    const { artifactId, generatedAt, semanticVersion } = artifact;
    await this.database.rows(
      `UPDATE ${TABLE} SET "order" = $2, artifact_id = $3, generated_at = $4, semantic_version = $5,
         project_digest = $6, model_digest = $7, failures = 0, retry_at = '-infinity' WHERE id = $1`,
      [
        series,
        JSON.stringify(requestOf(artifact)),
        artifactId,
        generatedAt,
        semanticVersion,
        digests.project,
        digests.model,
      ],
    );
  }

  async confirm({ series, modelDigest }: OutdatedSeries, version: number): Promise<void> {
    const sql = `UPDATE ${TABLE} SET semantic_version = $2 WHERE id = $1 AND semantic_version < $2 AND model_digest = $3`;
    await this.database.rows(sql, [series, version, modelDigest]);
  }

  async backOff(series: string): Promise<void> {
    await this.database.rows(
      `UPDATE ${TABLE} SET failures = failures + 1,
         retry_at = now() + least(interval '30 s' * 2 ^ least(failures, 10), interval '1 h') WHERE id = $1`,
      [series],
    );
    await this.database.rows(
      `DELETE FROM documentation.jobs WHERE id IN (
         SELECT id FROM documentation.jobs WHERE series = $1 AND automatic AND status IN ('failed', 'cancelled')
         ORDER BY id DESC OFFSET ${FAILED_JOBS_KEPT})`,
      [series],
    );
  }

  async noteModelVersion(version: number): Promise<void> {
    const sql = 'UPDATE documentation.model SET semantic_version = $1, changed_at = now() WHERE semantic_version < $1';
    await this.database.rows(sql, [version]);
  }

  outdated(agedBefore: Date): Promise<OutdatedSeries[]> {
    return this.database.rows<OutdatedSeries>(
      `SELECT * FROM (
         SELECT s.id AS series, s."order" AS request, p.summary->'concepts' AS concepts,
           s.model_digest AS "modelDigest", CASE
           WHEN s.semantic_version < m.semantic_version AND ${hasSettled('m.changed_at')} THEN 'model'
           WHEN s.project_digest <> p.digest AND ${hasSettled('p.updated_at')} THEN 'project'
           WHEN s.generated_at < $1 THEN 'age' END AS reason
         FROM documentation.model m, documentation.projects p, LATERAL (
           SELECT * FROM ${TABLE} WHERE project = p.id AND artifact_id IS NOT NULL
           ORDER BY asked_at DESC LIMIT ${FOLLOWED}) s
         WHERE s.retry_at <= now()) due
       WHERE reason IS NOT NULL
         AND NOT EXISTS (SELECT FROM documentation.jobs WHERE series = due.series AND ${IS_OPEN})`,
      [agedBefore],
    );
  }

  async latestBefore(time: Date): Promise<Artifact[]> {
    const rows = await this.database.rows<{ artifact: Artifact }>(
      `SELECT artifact FROM ${TABLE} s JOIN documentation.artifacts a ON a.id = s.artifact_id
       WHERE s.generated_at < $1 ORDER BY s.id`,
      [time],
    );
    return rows.map(({ artifact }) => artifact);
  }
}
