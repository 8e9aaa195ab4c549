import type { OvertakenBy } from '#contracts';
import { canonicalJson, isSamePerson, meaningOf, sameValue, type CheckedRule, type EntityProgram } from '#language';
import type { Decision } from '../../decisions/domain/decision.js';
import { asOf, isOpen, rulesOf, type Approval } from './approval.js';
import { definitionOf, ignoredIn, versionsOf } from './binding.js';

/** The approval itself, unless it has timed out or its rule has changed. `entity` is undefined once that is removed. */
export function underModel(
  stored: Approval,
  entity: EntityProgram | undefined,
  semanticVersion: number,
  now: Date,
): Approval {
  const approval = asOf(stored, now);
  // A replica that lags behind the one that opened it must not take its own older rule for a change.
  if (!isOpen(approval.status) || semanticVersion <= approval.decision.semanticVersion) return approval;
  const rule = changedRuleOf(approval, entity);
  return rule === undefined ? approval : overtake(approval, { rule, semanticVersion }, now);
}

/** The approval itself, unless a change that was allowed after it was opened has overtaken it. */
export function afterSave(approval: Approval, save: Decision, entity: EntityProgram): Approval {
  const isOvertaken = mayOvertake(save, approval) && movesOn(save, approval, entity);
  return isOvertaken ? supersede(approval, save, new Date(save.now)) : approval;
}

/**
 * Any token may ask about any record, so only a service or the requester overtakes a request.
 * One that was granted stays: it takes nobody's time, and allows nothing but its exact change.
 */
export function mayOvertake(newer: Decision, { status, decision }: Approval): boolean {
  const { entity, recordId } = decision.request;
  if (status !== 'pending' || !recordId) return false;
  if (newer.request.entity !== entity || newer.request.recordId !== recordId) return false;
  return newer.clientIsService || isSamePerson(newer.actor.id, decision.actor.id);
}

export function supersede(approval: Approval, { id, approvalId }: Decision, now: Date): Approval {
  return overtake(approval, { decisionId: id, approvalId }, now);
}

/** The rule whose change voids the approval, if there is one. */
export function changedRuleOf(approval: Approval, entity: EntityProgram | undefined): string | undefined {
  const ids = rulesOf(approval);
  const enforced = entity?.rules.filter((rule) => ids.includes(rule.key) && rule.approval && rule.mode === 'enforce');
  const changed = enforced?.find((rule) => !isAsAsked(approval, rule));
  if (changed) return changed.id;
  // Once granted, it still meets the rules that are left.
  if (approval.status === 'approved' && enforced?.length) return undefined;
  return ids.find((id) => !enforced?.some(({ key }) => key === id));
}

function isAsAsked({ requirements, decision }: Approval, rule: CheckedRule): boolean {
  const definition = requirements.find((one) => one.rule === rule.id)?.definition;
  if (definition !== undefined) return definition === definitionOf(rule);
  // The first release kept no definition, and its terms were those of the rule as written.
  const [was, is] = [decision.hits.find((hit) => hit.rule === rule.id)?.approval, rule.approval];
  if (!was || !is || is.laterSteps || is.ignore) return false;
  return (
    canonicalJson([was.condition, was.roles, was.count, was.seat?.personType ?? null, was.seat?.via ?? null]) ===
    canonicalJson([meaningOf(rule.fires), is.roles, is.count, is.path?.personType ?? null, is.path?.via ?? null])
  );
}

/** Whether a save leaves the record other than the approval expects to find it. */
function movesOn(save: Decision, { decision }: Approval, entity: EntityProgram): boolean {
  const { action } = save.request;
  if (action === 'delete') return true;
  const ignored = ignoredIn(decision);
  const [asked, saved] = [versionsOf(decision, entity, ignored), versionsOf(save, entity, ignored)];
  const leaves = (version: typeof saved.record): boolean => sameValue(saved.record, version, entity.types.record);
  const changesNothing = saved.previous ? leaves(saved.previous) : action !== 'create' && action !== 'update';
  // Where requests race for one approval, the losers ask for the same change again, and they are not older.
  const wonRace = save.approvalId !== undefined && leaves(asked.record);
  return !changesNothing && !wonRace && !leaves(asked.previous);
}

function overtake(approval: Approval, overtakenBy: OvertakenBy, now: Date): Approval {
  // A save is timed when it is judged, and a vote may have come in before it was committed.
  const resolvedAt = [now.toISOString(), ...approval.votes.map(({ at }) => at)].sort().at(-1) ?? null;
  return { ...approval, status: 'expired', resolvedAt, overtakenBy };
}
