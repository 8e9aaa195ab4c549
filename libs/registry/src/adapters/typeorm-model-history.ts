import { Injectable } from '@nestjs/common';
import { ArrayContains, EntitySchema, type Repository } from 'typeorm';
import { notFound, offsetOf, type Page, type QueryOf, type routes, type TestChange } from '#contracts';
import type { Concept } from '#language';
import { Database } from '#skeleton/database';
import { ModelHistory, type ConceptChanges } from '../application/ports.js';
import type { LastChange } from '../domain/console-edits.js';
import type { Tests, TextFile } from '../domain/test-files.js';
import type { Version } from '../domain/version.js';

export const versionEntity = new EntitySchema<Version>({
  name: 'Version',
  tableName: 'versions',
  columns: {
    semanticVersion: { name: 'semantic_version', type: 'integer', primary: true },
    createdAt: { name: 'created_at', type: 'timestamptz' },
    author: { type: 'text', nullable: true },
    changedConcepts: { name: 'changed_concepts', type: 'text', array: true },
    changedPolicies: { name: 'changed_policies', type: 'text', array: true },
    changedTests: { name: 'changed_tests', type: 'text', array: true },
    restoredFrom: { name: 'restored_from', type: 'integer', nullable: true },
    reason: { type: 'text', nullable: true },
    origin: { type: 'text', nullable: true },
    proposalId: { name: 'proposal_id', type: 'uuid', nullable: true },
    reviewers: { type: 'text', array: true },
    emergency: { type: 'boolean' },
  },
});

/** A revision holds from version `since` up to, and not including, version `until`. */
const HOLDS = 'since <= $1 AND (until IS NULL OR until > $1)';
const CONCEPTS_AT = `SELECT name, type, attributes FROM registry.concept_revisions WHERE ${HOLDS}`;
const REVISIONS = `(
  SELECT name, since, until FROM registry.concept_revisions
  UNION ALL SELECT path, since, until FROM registry.test_revisions) AS revisions`;

/** Stores one row for each revision of a concept, so a change writes only what it touches. */
@Injectable()
export class TypeOrmModelHistory extends ModelHistory {
  constructor(private readonly database: Database) {
    super();
  }

  async latest(): Promise<Version> {
    const [version] = await this.versions.find({ order: { semanticVersion: 'DESC' }, take: 1 });
    if (!version) throw new Error('The table registry.versions has lost its first row.');
    return version;
  }

  async get(semanticVersion: number): Promise<Version> {
    const version = await this.versions.findOneBy({ semanticVersion });
    if (!version) throw notFound('version', semanticVersion);
    return version;
  }

  async list(query: QueryOf<typeof routes.listVersions>): Promise<Page<Version>> {
    const { author, changed } = query.filter;
    const byAuthor = author === undefined ? {} : { author };
    const changes =
      changed === undefined
        ? [{}]
        : [{ changedConcepts: ArrayContains([changed]) }, { changedPolicies: ArrayContains([changed]) }];
    const order = Object.fromEntries(query.sort.map(({ field, descending }) => [field, descending ? 'DESC' : 'ASC']));
    const [items, total] = await this.versions.findAndCount({
      where: changes.map((change) => ({ ...byAuthor, ...change })),
      order: 'semanticVersion' in order ? order : { ...order, semanticVersion: 'DESC' },
      skip: offsetOf(query),
      take: query.limit,
    });
    return { items, total };
  }

  conceptsAt(semanticVersion: number): Promise<Concept[]> {
    return this.database.rows(`${CONCEPTS_AT} ORDER BY name COLLATE "C"`, [semanticVersion]);
  }

  conceptsDiffering(at: number, other: number): Promise<Concept[]> {
    return this.database.rows(`${CONCEPTS_AT} AND (since > $2 OR until <= $2) ORDER BY name COLLATE "C"`, [at, other]);
  }

  async testsAt(semanticVersion: number): Promise<Tests> {
    const sql = `SELECT path, content FROM registry.test_revisions WHERE ${HOLDS} ORDER BY path COLLATE "C"`;
    const files = await this.database.rows<TextFile>(sql, [semanticVersion]);
    return new Map(files.map(({ path, content }) => [path, content]));
  }

  async changedSince(semanticVersion: number): Promise<string[]> {
    const sql = `SELECT DISTINCT name FROM ${REVISIONS} WHERE since > $1 OR until > $1`;
    return (await this.database.rows<{ name: string }>(sql, [semanticVersion])).map(({ name }) => name).sort();
  }

  lastChanges(names: readonly string[]): Promise<LastChange[]> {
    return this.database.rows(
      `SELECT name, semantic_version AS "semanticVersion", author, created_at AS "createdAt", origin
       FROM (SELECT name, max(coalesce(until, since)) AS semantic_version FROM ${REVISIONS}
             WHERE name = ANY($1) GROUP BY name) AS last
       JOIN registry.versions USING (semantic_version) ORDER BY name COLLATE "C"`,
      [names],
    );
  }

  async append(version: Version, { upserted, removed, tests = [] }: ConceptChanges): Promise<void> {
    await this.versions.insert(version);
    await this.database.rows(
      'UPDATE registry.concept_revisions SET until = $1 WHERE until IS NULL AND name = ANY($2)',
      [version.semanticVersion, [...upserted, ...removed].map(({ name }) => name)],
    );
    await this.database.rows(
      `INSERT INTO registry.concept_revisions (since, name, type, attributes)
       SELECT $1, name, type, attributes FROM json_to_recordset($2) AS new (name text, type text, attributes json)`,
      [version.semanticVersion, JSON.stringify(upserted)],
    );
    if (tests.length > 0) await this.appendTests(version, tests);
  }

  private async appendTests({ semanticVersion }: Version, tests: readonly TestChange[]): Promise<void> {
    const paths = tests.map(({ path }) => path);
    await this.database.rows('UPDATE registry.test_revisions SET until = $1 WHERE until IS NULL AND path = ANY($2)', [
      semanticVersion,
      paths,
    ]);
    await this.database.rows(
      `INSERT INTO registry.test_revisions (since, path, content)
       SELECT $1, path, content FROM unnest($2::text[], $3::text[]) AS new (path, content) WHERE content IS NOT NULL`,
      [semanticVersion, paths, tests.map(({ after }) => after)],
    );
  }

  private get versions(): Repository<Version> {
    return this.database.manager.getRepository(versionEntity);
  }
}
