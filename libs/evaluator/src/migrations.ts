import { guidanceMigration } from '#guidance';
import { sqlMigration } from '#skeleton/database';
import { derivedEventsMigration } from '#skeleton/events';
import { approvalStepsMigration } from './approvals/adapters/migration.js';
import { auditMigration, erasureMigration } from './audit/adapters/migration.js';
import { narrowLogMigration } from './log/adapters/migration.js';
import { relationshipsMigration } from './relationships/adapters/migration.js';
import { replayMigration } from './replay/adapters/postgres-replay-store.js';

export const migrations = [
  sqlMigration('CreateDecisionLog1797550002000', {
    // A row holds either a logged decision or, until its key expires, the answer to one that is not logged.
    // The other columns repeat what the log is filtered by. Documents are json: it is cheaper to write than jsonb.
    // A row of ordinary size is not worth compressing.
    up: `
      CREATE TABLE evaluator.decisions (
        id uuid PRIMARY KEY,
        created_at timestamptz NOT NULL,
        logged boolean NOT NULL,
        client text COLLATE "C" NOT NULL,
        key text COLLATE "C",
        fingerprint text,
        semantic_version integer,
        overridden boolean,
        refused boolean,
        entity text COLLATE "C",
        outcome text COLLATE "C",
        checkpoint text COLLATE "C",
        action text COLLATE "C",
        form text COLLATE "C",
        actor text COLLATE "C",
        record_id text COLLATE "C",
        rules text[] COLLATE "C",
        decision json CHECK ((decision IS NOT NULL) = logged),
        answer json CHECK ((answer IS NULL) = logged)
      ) WITH (toast_tuple_target = 4080);
      CREATE UNIQUE INDEX decisions_by_key ON evaluator.decisions (key, client) WHERE key IS NOT NULL;
      CREATE INDEX decisions_by_time ON evaluator.decisions (created_at, id) WHERE logged;
      CREATE INDEX decisions_by_kind ON evaluator.decisions
        (entity, outcome, checkpoint, action, semantic_version, form, overridden, refused) WHERE logged;
      CREATE INDEX decisions_by_version ON evaluator.decisions (semantic_version, created_at, id) WHERE logged;
      CREATE INDEX decisions_by_actor ON evaluator.decisions (actor, outcome) WHERE logged;
      CREATE INDEX decisions_by_record ON evaluator.decisions (record_id) WHERE record_id IS NOT NULL;
      CREATE INDEX decisions_by_rule ON evaluator.decisions USING gin (rules) WHERE rules IS NOT NULL;
      CREATE INDEX overridden_decisions ON evaluator.decisions (created_at) WHERE overridden;
      CREATE INDEX refused_decisions ON evaluator.decisions (created_at) WHERE refused;
      CREATE INDEX unlogged_decisions ON evaluator.decisions (created_at) WHERE NOT logged;

      CREATE TABLE evaluator.approvals (
        id uuid PRIMARY KEY,
        change text NOT NULL,
        status text NOT NULL,
        created_at timestamptz NOT NULL,
        updated_at timestamptz NOT NULL,
        expires_at timestamptz NOT NULL,
        entity text NOT NULL,
        record_id text,
        requester text NOT NULL,
        rules text[] NOT NULL,
        roles text[] NOT NULL,
        askers text[] NOT NULL,
        voters text[] NOT NULL,
        approval json NOT NULL
      );
      CREATE INDEX approvals_by_time ON evaluator.approvals (created_at, id);
      CREATE INDEX open_approvals_by_change ON evaluator.approvals (change) WHERE status IN ('pending', 'approved');
      CREATE INDEX open_approvals_by_expiry ON evaluator.approvals (expires_at) WHERE status IN ('pending', 'approved');

      CREATE TABLE evaluator.tallies (counter text PRIMARY KEY, tally json NOT NULL);

      CREATE TABLE evaluator.webhook_deliveries (
        event_id text PRIMARY KEY,
        event json NOT NULL,
        attempts integer NOT NULL DEFAULT 0,
        due_at timestamptz NOT NULL DEFAULT now()
      );
      CREATE INDEX webhook_deliveries_by_time ON evaluator.webhook_deliveries (due_at);`,
    down: 'DROP TABLE evaluator.webhook_deliveries, evaluator.tallies, evaluator.approvals, evaluator.decisions',
  }),
  replayMigration,
  relationshipsMigration,
  guidanceMigration,
  derivedEventsMigration('evaluator'),
  narrowLogMigration,
  auditMigration,
  erasureMigration,
  approvalStepsMigration,
];
