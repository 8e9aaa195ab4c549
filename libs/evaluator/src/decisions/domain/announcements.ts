import type { DataOf, events } from '#contracts';
import { isOverridden, transitionOf, verdictOn, type Decision } from './decision.js';
import { textOf } from './disclose.js';
import { isInForce, type Hit } from './hit.js';

export type Notification = DataOf<typeof events.notificationRaised>;

// Events go to readers whom nobody knows, so every restricted place counts as a secret in them.

export function subjectOf({ request }: Decision): Pick<Notification, 'entity' | 'action' | 'recordId'> {
  return { entity: request.entity, action: request.action, recordId: request.recordId ?? null };
}

export function recordedEventOf(decision: Decision): DataOf<typeof events.decisionRecorded> {
  const { request, client, semanticVersion, engine, approvalId } = decision;
  return {
    decisionId: decision.id,
    createdAt: decision.now,
    ...subjectOf(decision),
    checkpoint: request.checkpoint,
    form: request.form ?? null,
    actor: decision.actor.id,
    client,
    ...verdictOn(decision),
    semanticVersion,
    engine,
    transition: transitionOf(decision, decision.restrictions),
    overridden: isOverridden(decision),
    overrideRefused: decision.refusal !== undefined,
    approvalId,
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
