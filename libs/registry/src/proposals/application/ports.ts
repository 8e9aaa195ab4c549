import type { Page, QueryOf, routes } from '#contracts';
import type { Content } from '../domain/content.js';
import type { Proposal } from '../domain/proposal.js';

/** What takes an id rejects with `NOT_FOUND` where there is no such proposal. */
export abstract class ProposalStore {
  abstract add(proposal: Proposal, content: Content): Promise<void>;
  abstract get(id: string): Promise<Proposal>;
  /** Waits until no other transaction holds the proposal, on any replica; then holds it until this one ends. */
  abstract hold(id: string): Promise<Proposal>;
  abstract contentOf(id: string): Promise<Content>;
  abstract update(proposal: Proposal): Promise<void>;
  abstract list(query: QueryOf<typeof routes.listProposals>): Promise<Page<Proposal>>;
  /** Of every proposal: its author and its reviewers. */
  abstract people(): Promise<{ id: string; people: string[] }[]>;
  /** The oldest first. */
  abstract checking(): Promise<Proposal[]>;
}
