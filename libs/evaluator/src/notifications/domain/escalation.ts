import type { EntityProgram, Escalation } from '#language';
import { notificationOf, type Notification } from '../../decisions/domain/announcements.js';
import type { Decision } from '../../decisions/domain/decision.js';
import { isInForce, type Hit } from '../../decisions/domain/hit.js';

/** How near an escalation is to firing. Times are milliseconds since the epoch. */
export interface EscalationWindow {
  readonly recent: readonly { readonly decisionId: string; readonly at: number }[];
  readonly firedAt: number | null;
}

export const EMPTY_WINDOW: EscalationWindow = { recent: [], firedAt: null };

/** One decision's count toward one escalation. */
export interface EscalationHit {
  /** Names the window. An escalation that is pointed at another rule starts afresh. */
  readonly counter: string;
  readonly escalation: Escalation;
  readonly decision: Decision;
  readonly hit: Hit;
}

export function escalationHitsOf(decision: Decision, entity: EntityProgram): EscalationHit[] {
  if (decision.request.checkpoint === 'before_render') return [];
  return entity.escalations.flatMap((escalation) => {
    const hit = decision.hits.find((candidate) => candidate.rule === escalation.rule && isInForce(candidate));
    if (!hit) return [];
    return [{ counter: JSON.stringify([entity.name, escalation.id, escalation.rule]), escalation, decision, hit }];
  });
}

/** Fires when `after` hits lie within the window, and then not again until a whole window has passed. */
export function count(
  window: EscalationWindow,
  counted: EscalationHit,
): { window: EscalationWindow; notification?: Notification } {
  const { escalation, decision, hit } = counted;
  const at = Date.parse(decision.now);
  const windowStart = at - escalation.withinSeconds * 1000;
  const recent = [
    ...window.recent.filter((earlier) => earlier.at > windowStart),
    { decisionId: decision.id, at },
  ].slice(-escalation.after);
  const hasFired = window.firedAt !== null && window.firedAt > windowStart;
  if (hasFired || recent.length < escalation.after) return { window: { ...window, recent } };

  const notification = notificationOf(decision, hit);
  return {
    window: { recent: [], firedAt: at },
    notification: {
      ...notification,
      notify: escalation.notify,
      message: `${hit.rule} has fired ${recent.length === 1 ? 'once' : `${recent.length} times`}: ${notification.message}`,
      escalation: { id: escalation.id, count: recent.length, decisionIds: recent.map(({ decisionId }) => decisionId) },
    },
  };
}
