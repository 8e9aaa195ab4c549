import type { Question } from '../decision.js';
import type { Write } from './ledger.js';
import { recordIdOf } from './rows.js';

export function questionOf(
  { table, kind, key, terms, actor, previous }: Write,
  { current, context }: NonNullable<Write['allowed']>,
  checkpoint: 'before_commit' | 'after_commit',
  fields: readonly string[],
): Question {
  const isBefore = checkpoint === 'before_commit';
  // A generated key differs at each attempt, and an approval holds for one recordId only.
  const isProvisional = isBefore && kind === 'create' && table.metadata.primaryColumns.some((each) => each.isGenerated);
  return {
    entity: table.entity,
    checkpoint,
    action: kind === 'update' ? (terms.action ?? kind) : kind,
    recordId: key && !isProvisional ? recordIdOf(key) : undefined,
    form: terms.form,
    record: table.recordOf(current, fields),
    previous: previous && table.recordOf(previous, fields),
    context,
    actor,
    override: terms.override,
    approvalId: isBefore ? terms.approvalId : undefined,
  };
}
