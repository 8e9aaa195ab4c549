import { Injectable } from '@nestjs/common';
import { validate as isUuid } from 'uuid';
import type { Page } from '#contracts';
import { Conditions, Database, searchPage } from '#skeleton/database';
import { ArtifactStore, type ArtifactSearch } from '../../application/ports.js';
import type { Artifact, Job } from '../../domain/job.js';

const TABLE = 'documentation.artifacts';

@Injectable()
export class PostgresArtifactStore extends ArtifactStore {
  constructor(private readonly database: Database) {
    super();
  }

  async add(artifact: Artifact, content: Uint8Array, { jobId, project, type, format, templateId }: Job): Promise<void> {
    const { artifactId, semanticVersion, generatedAt } = artifact;
    await this.database.rows(`INSERT INTO ${TABLE} VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10)`, [
      ...[artifactId, jobId, project, type, format, templateId, semanticVersion, generatedAt],
      JSON.stringify(artifact),
      content,
    ]);
  }

  find(id: string): Promise<Artifact | undefined> {
    return this.read<Artifact>('artifact', id);
  }

  content(id: string): Promise<Buffer | undefined> {
    return this.read<Buffer>('content', id);
  }

  list({ filter, staleBefore, ...paging }: ArtifactSearch): Promise<Page<Artifact>> {
    const where = new Conditions()
      .given(filter.project, 'project = ?')
      .given(filter.type, 'type = ?')
      .given(filter.documentationType, 'type = ?')
      .given(filter.format, 'format = ?')
      .given(filter.outputFormat, 'format = ?')
      .given(filter.templateId, 'template_id = ?')
      .given(filter.semanticVersion, 'semantic_version = ?')
      .given(filter.latest, '(id IN (SELECT artifact_id FROM documentation.series WHERE artifact_id IS NOT NULL)) = ?');
    if (filter.stale !== undefined) where.given(filter.stale, `(generated_at < ${where.bind(staleBefore)}) = ?`);
    const sortColumns = { generatedAt: 'generated_at', semanticVersion: 'semantic_version' };
    return searchPage(this.database, { table: TABLE, document: 'artifact', where, paging, sortColumns });
  }

  async prune(series: string, keep: number): Promise<void> {
    await this.database.rows(
      `DELETE FROM documentation.jobs WHERE id IN (
         SELECT id FROM documentation.jobs WHERE series = $1 AND automatic AND status = 'completed'
         ORDER BY id DESC OFFSET $2)`,
      [series, keep],
    );
  }

  private async read<Value>(column: 'artifact' | 'content', id: string): Promise<Value | undefined> {
    if (!isUuid(id)) return undefined;
    const sql = `SELECT ${column} AS value FROM ${TABLE} WHERE id = $1`;
    return (await this.database.rows<{ value: Value }>(sql, [id]))[0]?.value;
  }
}
