import { Refusal, type Ballot } from '#contracts';
import { isSamePerson } from '#language';
import { describeWays, hasAnyRole } from '../../decisions/domain/actor.js';
import { factsOf } from '../../decisions/domain/request.js';
import { pathTo, type ResolvedGrant } from '../../relationships/domain/asked.js';
import { tracesOf } from '../../relationships/domain/trace.js';
import type { PathAnswer } from '../../relationships/domain/walk.js';
import { asOf, describeStatus, hasAsked, type Approval, type Approver, type Requirement } from './approval.js';

/** A requirement that takes votes now, and the people who may not cast one for it. */
export interface Turn {
  readonly requirement: Requirement;
  readonly barred: readonly string[];
}

export function pathOf({ id, paths = [] }: Approver, grant: ResolvedGrant | undefined): PathAnswer | undefined {
  const wanted = grant && pathTo(grant, id);
  return paths.find(
    ({ from, via, to, found }) => found && from === wanted?.from && via === wanted.via && to === wanted.to,
  );
}

export function qualifiesFor(voter: Approver, { roles, path }: Requirement): boolean {
  return hasAnyRole(voter, roles) || pathOf(voter, path) !== undefined;
}

export function approvalsOf({ votes }: Approval, { rule, step }: Requirement): number {
  return votes.filter(
    ({ vote, rules, steps }) =>
      vote === 'approve' && rules.includes(rule) && steps?.find((one) => one.rule === rule)?.step === step,
  ).length;
}

/** The first unmet requirement of each rule. */
export function dueOf(approval: Approval): Requirement[] {
  if (approval.status !== 'pending') return [];
  const unmet = approval.requirements.filter((requirement) => approvalsOf(approval, requirement) < requirement.count);
  return unmet.filter((requirement) => unmet.find(({ rule }) => rule === requirement.rule) === requirement);
}

/**
 * A rule without steps takes votes for as long as the approval is pending, so its approvers can still reject.
 * Whoever has voted under one rule may vote again at a later step of another, which might otherwise never be met.
 */
export function turnsOf(approval: Approval): Turn[] {
  const { status, requirements, askers, votes } = approval;
  if (status !== 'pending') return [];
  const due = dueOf(approval);
  return requirements
    .filter((requirement) => requirement.step === undefined || due.includes(requirement))
    .map((requirement) => {
      const { rule, step = 1 } = requirement;
      const spent = votes.filter(({ rules }) => step === 1 || rules.includes(rule));
      return { requirement, barred: [...askers, ...spent.map(({ voter }) => voter)] };
    });
}

function requirementsOpenTo(approval: Approval, voter: Approver): Requirement[] {
  return turnsOf(approval)
    .filter(({ barred }) => !barred.some((id) => isSamePerson(id, voter.id)))
    .map(({ requirement }) => requirement)
    .filter((requirement) => qualifiesFor(voter, requirement));
}

/** Why `voter` may not vote now, if they may not. */
export function voteRefusal(stored: Approval, voter: Approver, now: Date): Refusal | undefined {
  const approval = asOf(stored, now);
  if (hasAsked(approval, voter)) {
    return new Refusal('FORBIDDEN', 'You asked for this change, so you cannot vote on it.');
  }
  const theirs = approval.requirements.filter((requirement) => qualifiesFor(voter, requirement));
  if (theirs.length === 0) return new Refusal('FORBIDDEN', `Voting needs ${describeWays(approval.requirements)}.`);
  if (requirementsOpenTo(approval, voter).length > 0) return undefined;

  if (approval.votes.some((vote) => isSamePerson(vote.voter, voter.id))) {
    return new Refusal('CONFLICT', 'You have voted on this already.');
  }
  if (approval.status !== 'pending') {
    return new Refusal('CONFLICT', `The approval ${describeStatus(approval)}, and takes no more votes.`);
  }
  const message = `It is not your turn. The approval is waiting for someone with ${describeWays(dueOf(approval))}.`;
  return new Refusal('CONFLICT', message, { details: [{ code: 'OUT_OF_TURN', message }] });
}

/** One rejection ends it. It is approved once every step of every rule has its count. */
export function castVote(approval: Approval, voter: Approver, { vote, comment }: Ballot, now: Date): Approval {
  const refusal = voteRefusal(approval, voter, now);
  if (refusal) throw refusal;
  const counted = requirementsOpenTo(approval, voter);
  const steps = counted.flatMap(({ rule, step }) => (step === undefined ? [] : { rule, step }));
  const held = new Set(counted.flatMap(({ path }) => pathOf(voter, path) ?? []));
  const cast = {
    ...{ voter: voter.id, voterName: voter.name, vote, comment: comment ?? null, at: now.toISOString() },
    rules: counted.map(({ rule }) => rule),
    steps: steps.length > 0 ? steps : undefined,
    paths: held.size > 0 ? tracesOf([...held], factsOf(approval.decision)) : undefined,
  };
  const voted = { ...approval, votes: [...approval.votes, cast] };
  if (vote === 'reject') return { ...voted, status: 'rejected', resolvedAt: cast.at };
  return dueOf(voted).length === 0 ? { ...voted, status: 'approved', resolvedAt: cast.at } : voted;
}
