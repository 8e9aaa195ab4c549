import { Injectable } from '@nestjs/common';
import { validate as isUuid } from 'uuid';
import { notFound, type Page, type QueryOf, type routes } from '#contracts';
import { Conditions, Database, searchPage } from '#skeleton/database';
import { ProposalStore } from '../application/ports.js';
import type { Content } from '../domain/content.js';
import type { Proposal } from '../domain/proposal.js';

const TABLE = 'registry.proposals';

@Injectable()
export class PostgresProposalStore extends ProposalStore {
  constructor(private readonly database: Database) {
    super();
  }

  async add(proposal: Proposal, content: Content): Promise<void> {
    const { id, status, author, createdAt } = proposal;
    await this.database.rows(
      `INSERT INTO ${TABLE} (id, status, author, created_at, state, content) VALUES ($1, $2, $3, $4, $5, $6)`,
      [id, status, author, createdAt, JSON.stringify(proposal), JSON.stringify(content)],
    );
  }

  get(id: string): Promise<Proposal> {
    return this.read('state', id);
  }

  hold(id: string): Promise<Proposal> {
    return this.read('state', id, 'FOR UPDATE');
  }

  contentOf(id: string): Promise<Content> {
    return this.read('content', id);
  }

  async update(proposal: Proposal): Promise<void> {
    const values = [proposal.id, proposal.status, proposal.author, JSON.stringify(proposal)];
    await this.database.rows(`UPDATE ${TABLE} SET status = $2, author = $3, state = $4 WHERE id = $1`, values);
  }

  list(query: QueryOf<typeof routes.listProposals>): Promise<Page<Proposal>> {
    return searchPage(this.database, {
      table: TABLE,
      document: 'state',
      where: new Conditions().given(query.filter.status, 'status = ?').given(query.filter.author, 'author = ?'),
      paging: query,
      sortColumns: { createdAt: 'created_at' },
    });
  }

  people(): Promise<{ id: string; people: string[] }[]> {
    return this.database.rows(
      `SELECT id, author || ARRAY(SELECT json_array_elements(state->'reviews')->>'reviewer') AS people FROM ${TABLE}`,
    );
  }

  async checking(): Promise<Proposal[]> {
    const sql = `SELECT state FROM ${TABLE} WHERE status = 'checking' ORDER BY created_at`;
    return (await this.database.rows<{ state: Proposal }>(sql)).map(({ state }) => state);
  }

  private async read<Value>(column: string, id: string, locking = ''): Promise<Value> {
    const sql = `SELECT ${column} AS value FROM ${TABLE} WHERE id = $1 ${locking}`;
    const [row] = isUuid(id) ? await this.database.rows<{ value: Value }>(sql, [id]) : [];
    if (!row) throw notFound('proposal', id);
    return row.value;
  }
}
