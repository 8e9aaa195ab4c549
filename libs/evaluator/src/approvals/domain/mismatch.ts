import type { Finding } from '#contracts';
import { canonicalId, isSamePerson, listed, ownValue, sameValue, touchesSecret, type EntityProgram } from '#language';
import { describeWays } from '../../decisions/domain/actor.js';
import type { Decision } from '../../decisions/domain/decision.js';
import { closedBecause, describeStatus, isOpen, type Approval, type Requirement } from './approval.js';
import { ignoredIn, versionsOf } from './binding.js';
import { dueOf } from './voting.js';

type Mismatch = NonNullable<Finding['sentApproval']>;
/** The words follow "The approval". */
type Cause = readonly [reason: Mismatch['reason'], words: string];

const MOST_FIELDS_NAMED = 5;

export interface Attempt {
  readonly decision: Decision;
  readonly entity: EntityProgram;
  readonly needed: readonly Requirement[];
  readonly isSameChange: boolean;
}

/** The first of the needed requirements that the approvers were not asked about. */
export function uncoveredBy({ requirements }: Approval, needed: readonly Requirement[]): Requirement | undefined {
  return needed.find(({ basis }) => !requirements.some((given) => given.basis === basis));
}

export function hasVoted({ votes }: Approval, person: string): boolean {
  return votes.some(({ voter }) => isSamePerson(voter, person));
}

/** Why the approval that a request names does not allow it. */
export function mismatchOf(sent: Approval | undefined, attempt: Attempt): Mismatch {
  const [reason, words] = sent ? causeOf(sent, attempt) : (['not_found', 'does not exist'] as const);
  return { reason, message: `The approval that was sent ${words}.` };
}

/** Of someone else's approval it says nothing more than that. */
function causeOf(sent: Approval, { decision, entity, needed, isSameChange }: Attempt): Cause {
  const [asked, { request }] = [sent.decision.request, decision];
  if (canonicalId(sent.decision.actor.id) !== canonicalId(decision.actor.id)) {
    return ['other_actor', 'was asked for by another actor'];
  }
  if (asked.entity !== request.entity || (asked.recordId ?? null) !== (request.recordId ?? null)) {
    return ['other_record', 'is for another record'];
  }
  if (sent.status === 'used') return ['used', 'has been used already'];
  if (sent.status === 'rejected') return ['rejected', 'was rejected'];
  if (!isOpen(sent.status)) return [closedBecause(sent) ?? 'timed_out', describeStatus(sent)];
  if (asked.action !== request.action) return ['other_change', `is for the action ${asked.action}`];

  const uncovered = uncoveredBy(sent, needed);
  if (uncovered && !sent.requirements.some(({ rule }) => rule === uncovered.rule)) {
    return ['other_rule', `does not cover the rule ${uncovered.rule}`];
  }
  if (!isSameChange) return ['other_change', `is for another change${differenceOf(sent.decision, decision, entity)}`];
  if (uncovered) return ['other_facts', `was asked for when the rule ${uncovered.rule} read other facts`];
  if (hasVoted(sent, decision.client)) return ['sent_by_voter', 'cannot be used by someone who voted on it'];
  return ['pending', `is still pending, and waits for someone with ${describeWays(dueOf(sent))}`];
}

/** It names no restricted field, since everyone who sees the finding gets the same words. */
function differenceOf(asked: Decision, sent: Decision, entity: EntityProgram): string {
  const ignored = ignoredIn(sent);
  const [before, after] = [versionsOf(asked, entity, ignored), versionsOf(sent, entity, ignored)];
  const secrets = [asked, sent].flatMap(({ restrictions, withheld = [] }) => [...restrictions, ...withheld]);
  const types = new Map(entity.fields.map(({ name, valueType }) => [name, valueType]));
  const places = (['record', 'previous'] as const).flatMap((source) => {
    const [was, is] = [before[source] ?? {}, after[source] ?? {}];
    return [...new Set([...Object.keys(was), ...Object.keys(is)])]
      .filter((field) => !sameValue(ownValue(was, field), ownValue(is, field), types.get(field) ?? { kind: 'any' }))
      .filter((field) => !touchesSecret({ source, segments: [field] }, secrets))
      .map((field) => (source === 'record' ? field : `previous.${field}`));
  });
  if (places.length === 0) return '';
  const more = places.length - MOST_FIELDS_NAMED;
  return `, which differs in ${listed(more > 0 ? [...places.slice(0, MOST_FIELDS_NAMED), `${more} more`] : places)}`;
}
