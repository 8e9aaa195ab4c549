import { Injectable } from '@nestjs/common';
import { mapPage, pathOf, routes, type Page, type ProjectSummary, type QueryOf, type Resource } from '#contracts';
import { Conditions, Database, searchPage } from '#skeleton/database';
import { ProjectStore, type ProjectRecord } from '../../application/ports.js';

const TABLE = 'documentation.projects';
const DOCUMENT = `json_build_object('id', id, 'summary', summary, 'updatedAt', updated_at)`;

interface Row extends Pick<ProjectRecord, 'summary'> {
  readonly id: string;
  readonly updatedAt: string;
}

const resourceOf = ({ id, summary, updatedAt }: Row): Resource<ProjectSummary> => ({
  id,
  attributes: { ...summary, updatedAt: new Date(updatedAt).toISOString() },
  links: { self: pathOf(routes.getProject, { id }) },
});

@Injectable()
export class PostgresProjectStore extends ProjectStore {
  constructor(private readonly database: Database) {
    super();
  }

  async save(id: string, { digest, facts, brief, summary }: ProjectRecord): Promise<{ isNew: boolean }> {
    await this.database.lock(`project ${id}`);
    const [before] = await this.database.rows<{ digest: string }>(`SELECT digest FROM ${TABLE} WHERE id = $1`, [id]);
    await this.database.rows(
      `INSERT INTO ${TABLE} (id, digest, facts, brief, summary) VALUES ($1, $2, $3, $4, $5) ON CONFLICT (id) DO UPDATE
       SET digest = $2, facts = $3, brief = $4, summary = $5, updated_at = now()`,
      [id, digest, facts, brief, JSON.stringify(summary)],
    );
    if (before && before.digest !== digest) {
      // The change may be the cure for what failed, so those documents need not wait out their pause.
      await this.database.rows(
        `UPDATE documentation.series SET retry_at = '-infinity' WHERE project = $1 AND retry_at > now()`,
        [id],
      );
    }
    return { isNew: !before };
  }

  async load(id: string): Promise<ProjectRecord | undefined> {
    const sql = `SELECT digest, facts, brief, summary FROM ${TABLE} WHERE id = $1`;
    return (await this.database.rows<ProjectRecord>(sql, [id]))[0];
  }

  async find(id: string): Promise<Resource<ProjectSummary> | undefined> {
    const sql = `SELECT ${DOCUMENT} AS item FROM ${TABLE} WHERE id = $1 FOR KEY SHARE`;
    const [row] = await this.database.rows<{ item: Row }>(sql, [id]);
    return row && resourceOf(row.item);
  }

  async list({ filter, ...paging }: QueryOf<typeof routes.listProjects>): Promise<Page<Resource<ProjectSummary>>> {
    const where = new Conditions().given(filter.name, `summary->>'name' = ?`);
    const sortColumns = { id: 'id', updatedAt: 'updated_at' };
    const search = { table: TABLE, document: DOCUMENT, where, paging, sortColumns };
    return mapPage<Row, Resource<ProjectSummary>>(await searchPage(this.database, search), resourceOf);
  }

  async remove(id: string): Promise<boolean> {
    return (await this.database.rows(`DELETE FROM ${TABLE} WHERE id = $1 RETURNING id`, [id])).length > 0;
  }
}
