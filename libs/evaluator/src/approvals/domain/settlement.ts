import { canonicalJson, identityOf, type EntityProgram, type ValueType } from '#language';
import { verdictOn, type Decision } from '../../decisions/domain/decision.js';
import { isInForce, type Hit } from '../../decisions/domain/hit.js';
import { keyOfGrant } from '../../relationships/domain/asked.js';
import { statusAt, type Approval, type Requirement } from './approval.js';

/** A decision once approvals have been taken into account. */
export interface Settlement {
  readonly decision: Decision;
  /** To be stored with the decision, or not at all. */
  readonly approval?: Approval;
}

export interface ApprovalState {
  readonly change: string;
  /** The approvals of this change that are not yet closed. */
  readonly open: readonly Approval[];
  readonly now: Date;
  readonly newId: string;
}

/** While anything blocks a change, no approval is opened for it, and none is used up. */
export function awaitsApproval(decision: Decision): boolean {
  return verdictOn(decision).outcome === 'require_approval';
}

/** Text that two requests share exactly when they make the same change. `500` and `"500.00"` are the same. */
export function changeOf({ request, actor }: Decision, entity: EntityProgram): string {
  const members = Object.fromEntries(entity.fields.map(({ name, valueType }) => [name, valueType]));
  const type: ValueType = { kind: 'object', members, open: true };
  const versions = [request.previous, request.record].map((version) => identityOf(version, type));
  return JSON.stringify([entity.name, request.action, request.recordId ?? null, actor.id, ...versions]);
}

export function settle(decision: Decision, { change, open, now, newId }: ApprovalState): Settlement {
  const needed = requirementsOf(decision);
  const { client, request } = decision;
  const fitting = open.filter(
    (approval) =>
      statusAt(approval, now) !== 'expired' &&
      needed.every(({ basis }) => approval.requirements.some((given) => given.basis === basis)) &&
      // Whoever voted cannot also be the one who sends the change in.
      approval.votes.every(({ voter }) => voter !== client),
  );
  // Validation saves nothing, so it looks at an approval without using or opening one.
  const savesNothing = request.checkpoint === 'before_validate';

  const granted = fitting.find(({ id, status }) => id === request.approvalId && status === 'approved');
  if (granted) {
    const hits = decision.hits.map((hit) => (needsApproval(hit) ? { ...hit, approved: true } : hit));
    const used: Approval = { ...granted, status: 'used', usedBy: decision.id };
    return { decision: { ...decision, hits, approvalId: granted.id }, approval: savesNothing ? undefined : used };
  }
  if (savesNothing) return { decision };

  const [existing] = fitting;
  const waiting = { ...decision, approvalId: existing?.id ?? newId };
  if (!existing) return { decision: waiting, approval: opened(waiting, change, needed) };
  if (existing.askers.includes(client)) return { decision: waiting };
  return { decision: waiting, approval: { ...existing, askers: [...existing.askers, client] } };
}

function needsApproval(hit: Hit): boolean {
  return hit.outcome === 'require_approval' && isInForce(hit);
}

function requirementsOf({ hits }: Decision): (Requirement & { readonly expiresInSeconds: number })[] {
  return hits.filter(needsApproval).map(({ rule, approval, because }) => {
    if (!approval) throw new Error(`The rule ${rule} requires an approval, and does not say whose.`);
    const { roles, seat: grant, count, condition, expiresInSeconds } = approval;
    const outside = because.filter(({ read }) => read.source === 'context');
    const basis = canonicalJson([rule, condition, roles, count, outside, ...(grant ? [keyOfGrant(grant)] : [])]);
    return { rule, roles, path: grant, count, expiresInSeconds, basis };
  });
}

function opened(
  decision: Decision & { readonly approvalId: string },
  change: string,
  needed: ReturnType<typeof requirementsOf>,
): Approval {
  const lifeSeconds = Math.min(...needed.map(({ expiresInSeconds }) => expiresInSeconds));
  return {
    id: decision.approvalId,
    change,
    status: 'pending',
    decision,
    askers: [...new Set([decision.actor.id, decision.client])],
    requirements: needed.map(({ expiresInSeconds: _life, ...requirement }) => requirement),
    votes: [],
    expiresAt: new Date(Date.parse(decision.now) + lifeSeconds * 1000).toISOString(),
    resolvedAt: null,
    usedBy: null,
  };
}
