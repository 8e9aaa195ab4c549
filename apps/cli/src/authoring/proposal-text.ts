import type { ProposalView } from '#contracts';
import { counted } from '#language';
import { describeDiagnostics } from '../shared/diagnostics.js';
import { styled, type Line } from '../shared/output.js';
import { describeChanges, MARKS } from './changes.js';
import { describeFailure } from './test-results.js';

export function describeProposal(id: string, proposal: ProposalView): Line[] {
  const { author, baseVersion, reason, diagnostics, files, status } = proposal;
  return [
    [styled('bold', `Proposal ${id}`), `, by ${author} on version ${baseVersion}`],
    ...(reason === null ? [] : [`Reason: ${reason}`]),
    '',
    // The lines of a file that was written anew are not those that its diagnostics name.
    ...describeDiagnostics(
      diagnostics,
      files.filter(({ concealed }) => !concealed),
    ),
    ...describeDiff(proposal),
    '',
    ...failuresOf(proposal).flatMap(describeFailure),
    ...[...summaryOfChecks(proposal), ...summaryOfReviews(proposal)],
    [styled(status === 'published' ? 'green' : status === 'rejected' ? 'red' : 'yellow', standingOf(proposal))],
  ];
}

export function describeDiff({ diff, testDiff }: ProposalView): Line[] {
  return [
    ...describeChanges(diff),
    ...testDiff.map(({ path, change }): Line => [MARKS[change], ' Tests ', styled('bold', path), ` (${change})`]),
  ];
}

export function failuresOf({ tests }: ProposalView): NonNullable<ProposalView['tests']>['cases'] {
  return tests?.cases.filter(({ passed, skipped }) => !passed && skipped === undefined) ?? [];
}

export function summaryOfChecks({ tests, impact, impactError }: ProposalView): string[] {
  const lines = [];
  if (tests?.cases.length === 0) lines.push('Tests: none are stored.');
  else if (tests) {
    const skipped = tests.skipped > 0 ? `, ${tests.skipped} skipped` : '';
    lines.push(`Tests: ${tests.passed} passed, ${tests.failed} failed${skipped}.`);
  }
  if (impactError !== null) lines.push(`Impact: not known. ${impactError}`);
  if (!impact) return lines;
  const { replayed, changed, newlyBlocked, newlyAllowed, undecidable, voidedApprovals, unseenNames } = impact;
  const counts = `${changed} would change (${newlyBlocked} newly blocked, ${newlyAllowed} newly allowed)`;
  return [
    ...lines,
    `Impact: of ${counted(replayed, 'logged decision')}, ${counts}, and ${undecidable} cannot be told.`,
    ...(voidedApprovals > 0 ? [`Publishing it would void ${counted(voidedApprovals, 'open approval')}.`] : []),
    ...unseenNames.map(
      ({ entity, name, rules, decisions }) =>
        `Check the name ${name}: ${rules.join(', ')} reads it, and none of ${counted(decisions, 'decision')} about ${entity} carried it.`,
    ),
  ];
}

export function summaryOfReviews({ reviews }: ProposalView): string[] {
  return reviews.map(
    ({ reviewer, vote, comment }) =>
      `${vote === 'approve' ? 'Approved' : 'Rejected'} by ${reviewer}${comment ? `: ${comment}` : '.'}`,
  );
}

export function standingOf(proposal: ProposalView): string {
  const { status, closedBecause, conflicts, requiredApprovals, reviews, publishedVersion } = proposal;
  if (status === 'published') return `Published as version ${publishedVersion ?? ''}.`;
  if (status === 'rejected') return closedBecause === 'tests_failed' ? 'Rejected: a test fails.' : 'Rejected.';
  if (status === 'withdrawn') return 'Withdrawn.';
  if (conflicts.length > 0)
    return `Not published, and outdated by a change to ${conflicts.join(', ')}. Propose it again.`;
  if (status === 'checking') return 'Not published yet: its tests and its replay are running.';
  return `Not published yet: it needs ${counted(requiredApprovals - reviews.length, 'more approval')}.`;
}
