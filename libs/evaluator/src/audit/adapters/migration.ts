import { sqlMigration } from '#skeleton/database';

export const auditMigration = sqlMigration('CreateAuditLog1797720002000', {
  // Hashes are packed end to end, and do not compress. The queue is emptied twice a second, so it needs no index.
  // `audit_entries` gives an id and a salt to each entry that is not a decision, and `ref` names it in its own table.
  up: `
    CREATE TABLE evaluator.audit_checkpoints (
      number bigint PRIMARY KEY,
      of_retention boolean NOT NULL,
      lowest_id uuid,
      highest_id uuid,
      checkpoint json NOT NULL,
      ids uuid[] NOT NULL,
      hashes bytea NOT NULL
    );
    ALTER TABLE evaluator.audit_checkpoints ALTER ids SET STORAGE EXTERNAL, ALTER hashes SET STORAGE EXTERNAL;
    CREATE INDEX audit_checkpoints_of_retention ON evaluator.audit_checkpoints (number) WHERE of_retention;

    CREATE TABLE evaluator.audit_queue (
      turn bigint GENERATED ALWAYS AS IDENTITY,
      signer bytea NOT NULL,
      mac bytea NOT NULL,
      hashes bytea NOT NULL,
      ids uuid[] NOT NULL,
      committed uuid[]
    );
    ALTER TABLE evaluator.audit_queue ALTER ids SET STORAGE EXTERNAL, ALTER hashes SET STORAGE EXTERNAL;

    CREATE TABLE evaluator.audit_entries (
      id uuid PRIMARY KEY,
      salt uuid NOT NULL,
      kind text COLLATE "C" NOT NULL,
      ref text COLLATE "C" NOT NULL,
      hash text NOT NULL,
      replaces text[]
    );
    CREATE INDEX audit_entries_by_ref ON evaluator.audit_entries (kind, ref);

    CREATE TABLE evaluator.erasures (id uuid PRIMARY KEY, created_at timestamptz NOT NULL, erasure json NOT NULL, rows json);`,
  down: 'DROP TABLE evaluator.erasures, evaluator.audit_entries, evaluator.audit_queue, evaluator.audit_checkpoints',
});

/** An erasure rewrites a row and gives it a new salt or change hash. Its remarks are then indexed afresh. */
export const erasureMigration = sqlMigration('ReindexErasedRemarks1797740000000', {
  up: `
    CREATE FUNCTION evaluator.forget_remarks() RETURNS trigger LANGUAGE plpgsql AS $$
    BEGIN
      DELETE FROM evaluator.passages
      WHERE id = 'override:' || OLD.id OR id BETWEEN 'approval:' || OLD.id || ':' AND 'approval:' || OLD.id || ';';
      RETURN NEW;
    END $$;
    CREATE TRIGGER forget_remarks BEFORE UPDATE OF change ON evaluator.approvals FOR EACH ROW
      WHEN (OLD.change <> NEW.change) EXECUTE FUNCTION evaluator.forget_remarks();
    CREATE TRIGGER forget_remarks BEFORE UPDATE OF salt ON evaluator.decisions FOR EACH ROW
      WHEN (OLD.overridden OR OLD.refused) EXECUTE FUNCTION evaluator.forget_remarks();
    CREATE TRIGGER reindex_override AFTER UPDATE OF salt ON evaluator.decisions FOR EACH ROW
      WHEN (NEW.overridden OR NEW.refused) EXECUTE FUNCTION evaluator.index_override();`,
  down: 'DROP TRIGGER reindex_override ON evaluator.decisions; DROP FUNCTION evaluator.forget_remarks CASCADE',
});
