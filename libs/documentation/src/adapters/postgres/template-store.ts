import { Injectable } from '@nestjs/common';
import { validate as isUuid } from 'uuid';
import type { TemplateSummary, Template } from '#contracts';
import { Database } from '#skeleton/database';
import { TemplateStore } from '../../application/ports.js';
import { builtInTemplates } from '../templates/built-in.js';

const TABLE = 'documentation.templates';

/** The registered templates, beside those that come with Bylaw. */
@Injectable()
export class PostgresTemplateStore extends TemplateStore {
  constructor(private readonly database: Database) {
    super();
  }

  async add({ content, ...summary }: Template): Promise<void> {
    const { templateId, name, version } = summary;
    const values = [templateId, name, version, JSON.stringify(summary), content];
    await this.database.rows(`INSERT INTO ${TABLE} VALUES ($1, $2, $3, $4, $5)`, values);
  }

  async find(id: string): Promise<Template | undefined> {
    return isUuid(id) ? this.select('id = $1', [id]) : builtInTemplates().find(({ templateId }) => templateId === id);
  }

  findVersion(name: string, version: string): Promise<Template | undefined> {
    return this.select('name = $1 AND version = $2', [name, version]);
  }

  async all(): Promise<TemplateSummary[]> {
    const rows = await this.database.rows<{ summary: TemplateSummary }>(`SELECT summary FROM ${TABLE} ORDER BY id`);
    return [...builtInTemplates().map(({ content, ...summary }) => summary), ...rows.map(({ summary }) => summary)];
  }

  private async select(clause: string, values: readonly string[]): Promise<Template | undefined> {
    const sql = `SELECT summary, content FROM ${TABLE} WHERE ${clause}`;
    const [row] = await this.database.rows<{ summary: TemplateSummary; content: string }>(sql, values);
    return row && { ...row.summary, content: row.content };
  }
}
