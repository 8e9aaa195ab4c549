import type { EntityProgram } from '#language';
import { verdictOn, type Decision } from '../../decisions/domain/decision.js';
import type { Hit } from '../../decisions/domain/hit.js';
import { isOpen, type Approval, type Requirement } from './approval.js';
import { changeOf, needsApproval, requirementsOf } from './binding.js';
import { hasVoted, mismatchOf, uncoveredBy } from './mismatch.js';
import { mayOvertake, supersede, underModel } from './overtaking.js';

/** A decision once approvals have been taken into account. The approvals are stored with it, or not at all. */
export interface Settlement {
  readonly decision: Decision;
  /** The one that it opens, joins or uses. */
  readonly approval?: Approval;
  /** Those that it overtakes, or finds void. */
  readonly closed: readonly Approval[];
}

export interface ApprovalState {
  readonly entity: EntityProgram;
  /** The hash of the change. */
  readonly change: string;
  /** The open approvals of this change, and the pending ones of its record. */
  readonly open: readonly Approval[];
  /** The one that the request names, in whatever status. */
  readonly sent?: Approval;
  /** Whether that one is about this change, though under another hash. */
  readonly sentIsSameChange?: boolean;
  readonly now: Date;
  readonly newId: string;
}

/** While anything blocks a change, no approval is opened for it, and none is used up. */
export function awaitsApproval(decision: Decision): boolean {
  return verdictOn(decision).outcome === 'require_approval';
}

/** For where hashes cannot tell: they differ once a type, `log: never` or a new release alters how values are read. */
export function isAbout({ decision: asked }: Approval, decision: Decision, entity: EntityProgram): boolean {
  if (asked.withheld || asked.request.entity !== entity.name) return false;
  return changeOf(asked, entity) === changeOf(decision, entity);
}

export function settle(judged: Decision, state: ApprovalState): Settlement {
  const { entity, change, now, newId } = state;
  const { client, request, semanticVersion } = judged;
  const needed = requirementsOf(judged, entity);
  const current = (approval: Approval): Approval =>
    approval.decision.request.entity === entity.name ? underModel(approval, entity, semanticVersion, now) : approval;
  const isSameChange = (approval: Approval): boolean =>
    approval.change === change || (approval.id === state.sent?.id && state.sentIsSameChange === true);

  const known = state.open.map(current);
  const [open, closed] = [known.filter(({ status }) => isOpen(status)), known.filter(({ status }) => !isOpen(status))];
  // Whoever voted cannot also be the one who sends the change in.
  const fitting = open.filter((one) => isSameChange(one) && !uncoveredBy(one, needed) && !hasVoted(one, client));
  // Validation saves nothing, so it looks at an approval without using, opening or overtaking one.
  const savesNothing = request.checkpoint === 'before_validate';

  const granted = fitting.find(({ id, status }) => id === request.approvalId && status === 'approved');
  if (granted) {
    const decision = { ...amended(judged, (hit) => ({ ...hit, approved: true })), approvalId: granted.id };
    if (savesNothing) return { decision, closed: [] };
    return { decision, approval: { ...granted, status: 'used', usedBy: decision.id }, closed };
  }

  const sent = state.sent && current(state.sent);
  const attempt = { decision: judged, entity, needed, isSameChange: sent !== undefined && isSameChange(sent) };
  const sentApproval = request.approvalId ? mismatchOf(sent, attempt) : undefined;
  const explained = sentApproval
    ? amended(judged, (hit) => ({ ...hit, sentApproval, next: [`${sentApproval.message} `, ...hit.next] }))
    : judged;
  if (savesNothing) return { decision: explained, closed: [] };

  const [existing] = fitting;
  const decision = { ...explained, approvalId: existing?.id ?? newId };
  if (existing?.askers.includes(client)) return { decision, closed };
  if (existing) return { decision, approval: { ...existing, askers: [...existing.askers, client] }, closed };
  const overtaken = open.filter((one) => mayOvertake(decision, one)).map((one) => supersede(one, decision, now));
  // Its approvers are asked about the change, and not about the approval that was sent with it.
  const approval = opened({ ...judged, approvalId: newId }, change, needed);
  return { decision, approval, closed: [...closed, ...overtaken] };
}

function amended(decision: Decision, amend: (hit: Hit) => Hit): Decision {
  return { ...decision, hits: decision.hits.map((hit) => (needsApproval(hit) ? amend(hit) : hit)) };
}

function opened(
  decision: Decision & { readonly approvalId: string },
  change: string,
  requirements: readonly Requirement[],
): Approval {
  const lives = decision.hits.filter(needsApproval).flatMap(({ approval }) => approval?.expiresInSeconds ?? []);
  return {
    id: decision.approvalId,
    change,
    status: 'pending',
    decision,
    askers: [...new Set([decision.actor.id, decision.client])],
    requirements,
    votes: [],
    expiresAt: new Date(Date.parse(decision.now) + Math.min(...lives) * 1000).toISOString(),
    resolvedAt: null,
    usedBy: null,
  };
}
