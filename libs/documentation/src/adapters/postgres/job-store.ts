import { Injectable } from '@nestjs/common';
import { validate as isUuid } from 'uuid';
import { mapPage, type Page, type QueryOf, type routes } from '#contracts';
import { Conditions, Database, searchPage } from '#skeleton/database';
import { JobStore } from '../../application/ports.js';
import { isAutomatic, LEASE_SECONDS, type Job, type JobError, type NewJob } from '../../domain/job.js';

const TABLE = 'documentation.jobs';
export const IS_OPEN = `status IN ('pending', 'processing')`;
// Leases are timed by the database, the one clock that all replicas share.
const LEASE = `now() + interval '${LEASE_SECONDS} s'`;
const DOCUMENT = `job || jsonb_build_object('status', status, 'progress', progress, 'attempts', attempts,
  'artifactId', artifact_id, 'errorDetails', error, 'createdAt', created_at, 'updatedAt', updated_at)`;

const inUtc = (job: Job): Job => ({
  ...job,
  createdAt: new Date(job.createdAt).toISOString(),
  updatedAt: new Date(job.updatedAt).toISOString(),
});

@Injectable()
export class PostgresJobStore extends JobStore {
  constructor(private readonly database: Database) {
    super();
  }

  async add(job: NewJob): Promise<Job> {
    const added = await this.one(
      `INSERT INTO ${TABLE} (id, series, automatic, job) VALUES ($1, $2, $3, $4) RETURNING ${DOCUMENT} AS job`,
      [job.jobId, job.series, isAutomatic(job), JSON.stringify(job)],
    );
    if (!added) throw new Error('The job was not stored.');
    return added;
  }

  async find(id: string): Promise<Job | undefined> {
    return isUuid(id) ? this.one(`SELECT ${DOCUMENT} AS job FROM ${TABLE} WHERE id = $1`, [id]) : undefined;
  }

  async list({ filter, ...paging }: QueryOf<typeof routes.listDocumentationJobs>): Promise<Page<Job>> {
    const { status, ...parts } = filter;
    const where = new Conditions().given(status, 'status = ?').given(JSON.stringify(parts), 'job @> ?');
    const sortColumns = { createdAt: 'created_at', updatedAt: 'updated_at' };
    const search = { table: TABLE, document: DOCUMENT, where, paging, sortColumns };
    return mapPage<Job, Job>(await searchPage(this.database, search), inUtc);
  }

  cancel(id: string): Promise<Job | undefined> {
    return this.update(`status = 'cancelled'`, `id = $1 AND ${IS_OPEN}`, [id]);
  }

  claim(): Promise<Job | undefined> {
    return this.update(
      `status = 'processing', attempts = attempts + 1, due_at = ${LEASE}`,
      `id = (SELECT id FROM ${TABLE} WHERE ${IS_OPEN} AND due_at <= now()
             ORDER BY automatic, id LIMIT 1 FOR UPDATE SKIP LOCKED)`,
      [],
    );
  }

  renew(claimed: Job, progress: number): Promise<boolean> {
    return this.whileHeld(claimed, `progress = greatest(progress, $3), due_at = ${LEASE}`, progress);
  }

  complete(claimed: Job, artifactId: string): Promise<boolean> {
    return this.whileHeld(claimed, `status = 'completed', progress = 100, artifact_id = $3`, artifactId);
  }

  fail(claimed: Job, error: JobError): Promise<boolean> {
    return this.whileHeld(claimed, `status = 'failed', error = $3`, JSON.stringify(error));
  }

  retry(claimed: Job, afterSeconds: number): Promise<boolean> {
    return this.whileHeld(claimed, `status = 'pending', due_at = now() + make_interval(secs => $3)`, afterSeconds);
  }

  release(claimed: Job): Promise<boolean> {
    return this.whileHeld(claimed, `status = 'pending', attempts = attempts - 1, due_at = now()`);
  }

  /** The count of attempts is the fence: a worker whose job was taken over no longer matches it. */
  private async whileHeld({ jobId, attempts }: Job, changes: string, ...values: unknown[]): Promise<boolean> {
    const isHeld = `id = $1 AND attempts = $2 AND status = 'processing'`;
    return (await this.update(changes, isHeld, [jobId, attempts, ...values])) !== undefined;
  }

  private update(changes: string, where: string, values: readonly unknown[]): Promise<Job | undefined> {
    const sql = `UPDATE ${TABLE} SET ${changes}, updated_at = now() WHERE ${where} RETURNING ${DOCUMENT} AS job`;
    return this.one(sql, values);
  }

  private async one(sql: string, values: readonly unknown[]): Promise<Job | undefined> {
    const [row] = await this.database.rows<{ job: Job }>(sql, values);
    return row && inUtc(row.job);
  }
}
