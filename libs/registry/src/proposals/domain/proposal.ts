import {
  ERASED_AUTHOR,
  holds,
  Refusal,
  type Principal,
  type ProposalSummary,
  type Review,
  type TestRun,
} from '#contracts';
import { isSamePerson } from '#language';
import { conflict } from '../../domain/conflict.js';

/** Where a proposal stands. What it would change is its `Content`, which is never rewritten. */
export interface Proposal extends Omit<ProposalSummary, 'canReview' | 'canWithdraw'> {
  readonly id: string;
  /** As they were when it was made. Its replay is blind to what these may not see. */
  readonly authorRoles: readonly string[];
  readonly tests: TestRun | null;
}

type Ending = NonNullable<Proposal['closedBecause']>;

const STATUS_AFTER = {
  approved: 'published',
  rejected: 'rejected',
  tests_failed: 'rejected',
  withdrawn: 'withdrawn',
} as const satisfies Record<Ending, Proposal['status']>;

export function isPending({ status }: Pick<Proposal, 'status'>): boolean {
  return status === 'checking' || status === 'open';
}

export function closed(proposal: Proposal, closedBecause: Ending, now: Date): Proposal {
  return { ...proposal, status: STATUS_AFTER[closedBecause], closedBecause, closedAt: now.toISOString() };
}

/** A setting that has been raised counts at once. One that has been lowered does not free a waiting proposal. */
export function underPolicy(proposal: Proposal, reviews: number): Proposal {
  if (!isPending(proposal)) return proposal;
  return { ...proposal, requiredApprovals: Math.max(proposal.requiredApprovals, reviews) };
}

export function whyNotReview(proposal: Proposal, person: Principal): Refusal | undefined {
  if (!holds(person, 'bylaw:reviewer')) return new Refusal('FORBIDDEN', 'This needs the role bylaw:reviewer.');
  if (isSamePerson(person.id, proposal.author)) return new Refusal('FORBIDDEN', 'You cannot review your own proposal.');
  if (proposal.status === 'checking') {
    return conflict('STILL_CHECKING', 'The tests and the replay of this proposal have not finished.');
  }
  if (proposal.status !== 'open') return alreadyClosed(proposal);
  const hasReviewed = proposal.reviews.some(({ reviewer }) => isSamePerson(reviewer, person.id));
  return hasReviewed ? conflict('ALREADY_REVIEWED', 'You have reviewed this proposal already.') : undefined;
}

export function whyNotWithdraw(proposal: Proposal, person: Principal): Refusal | undefined {
  const isAuthor = isSamePerson(person.id, proposal.author) && holds(person, 'bylaw:author');
  if (!isAuthor && !holds(person, 'bylaw:admin')) {
    return new Refusal('FORBIDDEN', 'Only its author or an administrator may withdraw a proposal.');
  }
  return isPending(proposal) ? undefined : alreadyClosed(proposal);
}

function alreadyClosed({ status, closedBecause }: Proposal): Refusal {
  const cause = closedBecause === 'tests_failed' ? ', since a test failed' : '';
  return conflict('PROPOSAL_CLOSED', `The proposal has been ${status}${cause}.`);
}

/** One rejection closes it, and so does the last approval that it needs. */
export function withReview(proposal: Proposal, review: Review, now: Date): Proposal {
  const reviewed = { ...proposal, reviews: [...proposal.reviews, review] };
  if (review.vote === 'reject') return closed(reviewed, 'rejected', now);
  return reviewed.reviews.length >= proposal.requiredApprovals ? closed(reviewed, 'approved', now) : reviewed;
}

/** Nothing that waits keeps their part: once it has no name, they could review their own proposal, or one twice. */
export function withoutPerson(proposal: Proposal, person: string, now: Date): Proposal {
  const reviews = proposal.reviews.flatMap((review) => {
    if (!isSamePerson(review.reviewer, person)) return [review];
    return isPending(proposal) ? [] : [{ ...review, reviewer: ERASED_AUTHOR, comment: null }];
  });
  if (!isSamePerson(proposal.author, person)) return { ...proposal, reviews };
  const erased = { ...proposal, reviews, author: ERASED_AUTHOR, authorRoles: [] };
  return isPending(proposal) ? closed(erased, 'withdrawn', now) : erased;
}

export function summaryOf(proposal: Proposal, reader: Principal): ProposalSummary {
  const { id: _id, authorRoles: _roles, tests: _tests, ...summary } = proposal;
  return { ...summary, canReview: !whyNotReview(proposal, reader), canWithdraw: !whyNotWithdraw(proposal, reader) };
}
