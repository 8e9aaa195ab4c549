import { sqlMigration } from '#skeleton/database';

/** The SQL of `keyDigestOf`. */
const KEY_DIGEST = `left(encode(sha256(convert_to(octet_length(client) || ':' || client || key, 'UTF8')), 'hex'), 32)::uuid`;

export const narrowLogMigration = sqlMigration('NarrowDecisionLog1797720001000', {
  // One rewrite gives every row its salt. The documents stay as they are, since `decisionOf` reads both layouts.
  // A released evaluator that still runs fails on the new columns and answers 503, so nothing is logged unsealed.
  up: `
    DROP INDEX evaluator.decisions_by_key, evaluator.decisions_by_version;
    ALTER TABLE evaluator.decisions
      ALTER key TYPE uuid USING ${KEY_DIGEST},
      ALTER fingerprint TYPE uuid USING left(fingerprint, 32)::uuid,
      ADD salt uuid DEFAULT gen_random_uuid(),
      ADD input json,
      ADD event json,
      ADD trace json,
      ADD replaces text[];
    CREATE UNIQUE INDEX decisions_by_key ON evaluator.decisions (key) WHERE key IS NOT NULL;
    ANALYZE evaluator.decisions;`,
  down: `DO $$ BEGIN RAISE 'Keys cannot be made from their digests. Restore a backup from before the upgrade.'; END $$`,
});
