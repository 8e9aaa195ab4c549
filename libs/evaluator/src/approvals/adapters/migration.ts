import { sqlMigration } from '#skeleton/database';

export const approvalStepsMigration = sqlMigration('AddApprovalSteps1797750000000', {
  // `turns` says who may vote now. The other two say how far an open approval was compared with the model and the log.
  up: `
    ALTER TABLE evaluator.approvals
      ADD turns jsonb,
      ADD checked_version integer NOT NULL DEFAULT 0,
      ADD checked_saves integer NOT NULL DEFAULT 0;
    UPDATE evaluator.approvals SET turns = jsonb_build_array(jsonb_build_object(
      'roles', roles, 'seats', coalesce(seats, '{}'), 'barred', ARRAY(SELECT lower(btrim(unnest(askers || voters))))))
    WHERE status = 'pending';
    CREATE INDEX approvals_by_record ON evaluator.approvals (record_id, entity) WHERE record_id IS NOT NULL;
    CREATE INDEX rejected_approvals_by_change ON evaluator.approvals (change) WHERE status = 'rejected';`,
  down: `
    DROP INDEX evaluator.approvals_by_record, evaluator.rejected_approvals_by_change;
    ALTER TABLE evaluator.approvals DROP turns, DROP checked_version, DROP checked_saves`,
});
