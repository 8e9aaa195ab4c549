import { setTimeout as sleep } from 'node:timers/promises';
import { routes, type BylawClient } from '#client';
import type { ProposalStatus, ProposalView, Resource } from '#contracts';
import { CommandError, EXIT, usageError } from '../failure.js';
import { withServer } from '../shared/connection.js';
import { printDocument, respond, someOf, table } from '../shared/output.js';
import type { ServerFlags } from '../shared/server.js';
import { markdownOf } from './proposal-markdown.js';
import { describeProposal } from './proposal-text.js';

export interface ShowFlags extends ServerFlags {
  readonly markdown?: true;
}

export interface WaitFlags extends ShowFlags {
  readonly until: 'checked' | 'published';
  /** In seconds. */
  readonly timeout?: number;
}

export interface ListFlags extends ServerFlags {
  readonly status?: ProposalStatus;
  readonly author?: string;
  readonly limit: number;
}

export interface ReviewFlags extends ShowFlags {
  readonly approve?: true;
  readonly reject?: true;
  readonly comment?: string;
}

const FIRST_PAUSE_MS = 200;
const LONGEST_PAUSE_MS = 5000;

export function printProposal({ id, attributes }: Resource<ProposalView>, flags: ShowFlags): void {
  if (flags.markdown) printDocument(markdownOf(id, attributes));
  else respond(flags, { id, ...attributes }, () => describeProposal(id, attributes));
}

/** A proposal that the model has overtaken will never be published, so the wait for that ends too. */
export async function waitFor(client: BylawClient, id: string, flags: WaitFlags): Promise<Resource<ProposalView>> {
  const deadline = Date.now() + (flags.timeout ?? Infinity) * 1000;
  for (let pause = FIRST_PAUSE_MS; ; pause = Math.min(pause * 1.5, LONGEST_PAUSE_MS)) {
    const proposal = await client.call(routes.getProposal, { params: { id } });
    const { status, conflicts } = proposal.attributes;
    const awaitsReviews = flags.until === 'published' && status === 'open' && conflicts.length === 0;
    if (status !== 'checking' && !awaitsReviews) return proposal;
    if (Date.now() >= deadline) throw new CommandError(`The proposal ${id} is still ${status}.`, { code: 'TIMED_OUT' });
    await sleep(Math.min(pause, deadline - Date.now()));
  }
}

export async function wait(id: string, flags: WaitFlags): Promise<void> {
  const proposal = await withServer(flags, (client) => waitFor(client, id, flags));
  printProposal(proposal, flags);
  const { status, conflicts } = proposal.attributes;
  const isAwaited =
    status === 'published' || (flags.until === 'checked' && status === 'open' && conflicts.length === 0);
  if (!isAwaited) process.exitCode = EXIT.failure;
}

export async function show(id: string, flags: ShowFlags): Promise<void> {
  printProposal(await withServer(flags, (client) => client.call(routes.getProposal, { params: { id } })), flags);
}

export async function review(id: string, flags: ReviewFlags): Promise<void> {
  if (!flags.approve && !flags.reject) throw usageError('Say --approve or --reject.');
  const body = { vote: flags.approve ? 'approve' : 'reject', comment: flags.comment } as const;
  printProposal(
    await withServer(flags, (client) => client.call(routes.reviewProposal, { params: { id }, body })),
    flags,
  );
}

export async function withdraw(id: string, flags: ServerFlags): Promise<void> {
  const { attributes } = await withServer(flags, (client) => client.call(routes.withdrawProposal, { params: { id } }));
  respond(flags, { id, ...attributes }, () => [`Withdrew the proposal ${id}.`]);
}

export async function list(flags: ListFlags): Promise<void> {
  const query = { 'filter[status]': flags.status, 'filter[author]': flags.author, limit: flags.limit };
  const { items, total } = await withServer(flags, (client) => client.call(routes.listProposals, { query }));
  const proposals = items.map(({ id, attributes }) => ({ id, ...attributes }));
  respond(flags, { proposals, total }, () => [
    ...table(
      ['Proposal', 'Status', 'Author', 'Changes', 'Reason'],
      proposals.map(({ id, status, author, changedConcepts, changedPolicies, changedTests, reason }) => [
        ...[id, status, author],
        ...[someOf([...changedConcepts, ...changedPolicies, ...changedTests], 3), reason ?? ''],
      ]),
    ),
    ...(total > proposals.length ? [`${proposals.length} of ${total}. --limit shows more.`] : []),
  ]);
}
