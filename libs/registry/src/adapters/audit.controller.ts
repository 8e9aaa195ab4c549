import { Controller } from '@nestjs/common';
import { CommandBus } from '@nestjs/cqrs';
import { ERASED_AUTHOR, routes, type VersionRecord } from '#contracts';
import { isSamePerson } from '#language';
import { Database } from '#skeleton/database';
import { IdempotencyStore, Serves, type Call, type Reply } from '#skeleton/http';
import { EraseFromProposals } from '../proposals/application/erase-from-proposals.js';

/** Every column of the three tables belongs to the record of one version, so no edit of the history goes unseen. */
const RECORDS = `
  SELECT semantic_version AS "semanticVersion", created_at AS "createdAt", author, restored_from AS "restoredFrom",
    changed_concepts AS "changedConcepts", changed_policies AS "changedPolicies",
    to_json(ARRAY(
      SELECT json_build_object('name', name, 'type', type,
        'sha256', encode(sha256(convert_to(attributes::text, 'UTF8')), 'hex'))
      FROM registry.concept_revisions WHERE since = semantic_version ORDER BY name COLLATE "C")) AS added,
    to_json(ARRAY(
      SELECT json_build_object('name', name, 'since', since)
      FROM registry.concept_revisions WHERE until = semantic_version ORDER BY name COLLATE "C", since)) AS ended,
    json_strip_nulls(json_build_object('reason', reason, 'origin', origin, 'proposalId', proposal_id,
      'reviewers', nullif(reviewers, '{}'), 'emergency', nullif(emergency, false),
      'changedTests', nullif(changed_tests, '{}'),
      'addedTests', (
        SELECT json_agg(json_build_object('path', path, 'sha256', encode(sha256(convert_to(content, 'UTF8')), 'hex'))
          ORDER BY path COLLATE "C")
        FROM registry.test_revisions WHERE since = semantic_version),
      'endedTests', (
        SELECT json_agg(json_build_object('path', path, 'since', since) ORDER BY path COLLATE "C", since)
        FROM registry.test_revisions WHERE until = semantic_version))) AS more
  FROM registry.versions WHERE semantic_version = ANY($1) ORDER BY 1`;

/** The registry's part in the audit log, which the evaluator keeps. */
@Controller()
export class AuditController {
  constructor(
    private readonly database: Database,
    private readonly keys: IdempotencyStore,
    private readonly commands: CommandBus,
  ) {}

  @Serves(routes.eraseFromRegistry)
  async erase({ body }: Call<typeof routes.eraseFromRegistry>): Promise<Reply<typeof routes.eraseFromRegistry>> {
    await this.commands.execute(new EraseFromProposals(body.actor));
    await this.eraseReviewer(body.actor);
    const versions = await this.database.rows(
      'UPDATE registry.versions SET author = $2 WHERE semantic_version = ANY($1) RETURNING 1',
      [body.versions, ERASED_AUTHOR],
    );
    return { versions: versions.length, answers: await this.keys.forgetPerson(body.actor) };
  }

  @Serves(routes.versionRecords)
  async records({ body }: Call<typeof routes.versionRecords>): Promise<Reply<typeof routes.versionRecords>> {
    type Row = Omit<VersionRecord, 'createdAt'> & { readonly createdAt: Date };
    const rows = await this.database.rows<Row>(RECORDS, [body.versions]);
    return { records: rows.map((row) => ({ ...row, createdAt: row.createdAt.toISOString() })) };
  }

  private async eraseReviewer(person: string): Promise<void> {
    const all = await this.database.rows<{ id: string }>(
      'SELECT DISTINCT unnest(reviewers) AS id FROM registry.versions',
    );
    for (const { id } of all.filter((one) => isSamePerson(one.id, person))) {
      await this.database.rows(
        'UPDATE registry.versions SET reviewers = array_replace(reviewers, $1, $2) WHERE $1 = ANY(reviewers)',
        [id, ERASED_AUTHOR],
      );
    }
  }
}
