import type { DataOf, events } from '#contracts';
import { transitionOf, verdictOn, type Decision } from './decision.js';
import { textOf } from './disclose.js';
import { isInForce, type Hit } from './hit.js';

export type Notification = DataOf<typeof events.notificationRaised>;

// Events go to readers whom nobody knows, so every restricted place counts as a secret in them.

export function subjectOf({ request }: Decision): Pick<Notification, 'entity' | 'action' | 'recordId'> {
  return { entity: request.entity, action: request.action, recordId: request.recordId ?? null };
}

type Recorded = DataOf<typeof events.decisionRecorded>;

/** What `decision.recorded` says beyond the members by which the log is searched. */
export function recordedDetailsOf(
  decision: Decision,
): Pick<Recorded, 'allowed' | 'engine' | 'transition' | 'approvalId' | 'findings'> {
  return {
    allowed: verdictOn(decision).allowed,
    engine: decision.engine,
    transition: transitionOf(decision, decision.restrictions),
    approvalId: decision.approvalId,
    findings: decision.hits.map((hit) => {
      const { rule, origin, outcome, fields, missing, indeterminate, overridden, shadow, approved } = hit;
      return { rule, origin, outcome, fields, missing, indeterminate, overridden, shadow, approved };
    }),
  };
}

export function notificationsOf(decision: Decision): Notification[] {
  return decision.hits
    .filter((hit) => hit.outcome === 'notify' && isInForce(hit))
    .map((hit) => notificationOf(decision, hit));
}

export function notificationOf(decision: Decision, { rule, notify = [], message, severity }: Hit): Notification {
  const unmasked = decision.restrictions.map(({ path, exact }) => ({ path, exact }));
  return {
    rule,
    notify,
    message: textOf(message, unmasked),
    severity,
    ...subjectOf(decision),
    actor: decision.actor.id,
    decisionId: decision.id,
    semanticVersion: decision.semanticVersion,
    raisedAt: decision.now,
  };
}
