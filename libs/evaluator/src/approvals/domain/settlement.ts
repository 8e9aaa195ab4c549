import { canonicalId, canonicalJson, contentOf, isSamePerson, valueAsSent, type EntityProgram } from '#language';
import { touchesSecret } from '../../decisions/domain/conceal.js';
import { verdictOn, type Decision } from '../../decisions/domain/decision.js';
import { isInForce, type Hit } from '../../decisions/domain/hit.js';
import type { Quote } from '../../decisions/domain/quote.js';
import { factsOf, readValues } from '../../decisions/domain/request.js';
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
export function changeOf(decision: Decision, entity: EntityProgram): string {
  const { action, recordId = null, previous, record } = readValues(entity, decision.request).values;
  const versions = [previous, record].map((version) => contentOf(version, entity.types.record));
  // What is withheld of the context is missing from each requirement's basis, so it is bound here.
  const facts = decision.hits.filter(({ approval }) => approval).flatMap((hit) => contextReadBy(hit, decision));
  const withheld = facts.filter(({ read }) => touchesSecret(read, decision.withheld ?? []));
  return JSON.stringify([
    entity.name,
    action,
    recordId,
    canonicalId(decision.actor.id),
    ...versions,
    ...withheld.map(canonicalJson),
  ]);
}

export function settle(decision: Decision, { change, open, now, newId }: ApprovalState): Settlement {
  const needed = requirementsOf(decision);
  const { client, request } = decision;
  const fitting = open.filter(
    (approval) =>
      statusAt(approval, now) !== 'expired' &&
      needed.every(({ basis }) => approval.requirements.some((given) => given.basis === basis)) &&
      // Whoever voted cannot also be the one who sends the change in.
      approval.votes.every(({ voter }) => !isSamePerson(voter, client)),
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

/** In full, where a finding may quote only the beginning. */
function contextReadBy({ because }: Hit, decision: Decision): Quote[] {
  const reads = because.flatMap(({ read, path }) => (read.source === 'context' && path === undefined ? [read] : []));
  return reads.map((read) => ({ read, value: valueAsSent(read, factsOf(decision)) ?? null }));
}

function requirementsOf(decision: Decision): (Requirement & { readonly expiresInSeconds: number })[] {
  return decision.hits.filter(needsApproval).map((hit) => {
    const { rule, approval } = hit;
    if (!approval) throw new Error(`The rule ${rule} requires an approval, and does not say whose.`);
    const { roles, seat: grant, count, condition, expiresInSeconds } = approval;
    const outside = contextReadBy(hit, decision);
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
