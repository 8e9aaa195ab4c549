import { Inject, Injectable } from '@nestjs/common';
import { Refusal, requireVersion, type Principal } from '#contracts';
import { Clock, Ids, Peers, SETTINGS, UnitOfWork, type Settings } from '#skeleton/runtime';
import { ChangePlanner, type Edit, type PlannedEdit } from '../../application/change-planner.js';
import { LatestModelCache } from '../../application/latest-model-cache.js';
import type { WriteOptions } from '../../application/model-writer.js';
import { acceptPlan, changedNamesOf, changesNothing } from '../../domain/accept-plan.js';
import { textOf } from '../../domain/test-files.js';
import type { Content } from '../domain/content.js';
import type { Proposal } from '../domain/proposal.js';
import { ProposalStore } from './ports.js';
import { ProposalChecker } from './proposal-checker.js';

export type ProposalOptions = Pick<WriteOptions, 'origin' | 'reason' | 'version'>;

@Injectable()
export class Proposer {
  constructor(
    private readonly current: LatestModelCache,
    private readonly planner: ChangePlanner,
    private readonly store: ProposalStore,
    private readonly checker: ProposalChecker,
    private readonly peers: Peers,
    private readonly unit: UnitOfWork,
    private readonly clock: Clock,
    private readonly ids: Ids,
    @Inject(SETTINGS) private readonly settings: Pick<Settings, 'BYLAW_REVIEWS'>,
  ) {}

  /** Answers the id of the new proposal, or nothing if the edit changes nothing. An edit with errors is refused. */
  async propose(
    edit: Edit,
    author: Principal,
    { origin, reason, version }: ProposalOptions,
  ): Promise<string | undefined> {
    const before = await this.current.read();
    const baseVersion = before.version.semanticVersion;
    requireVersion(version, baseVersion);
    const plan = acceptPlan(await this.planner.plan(before, { ...edit, analyse: true }));
    if (changesNothing(plan)) return undefined;
    if (!this.peers.has('evaluator')) {
      throw new Refusal('UNAVAILABLE', 'The evaluator checks proposals: set BYLAW_EVALUATOR_URL on the registry.');
    }
    const proposal: Proposal = {
      ...{ id: this.ids.next(), status: 'checking', createdAt: this.clock.now().toISOString() },
      ...{ author: author.id, authorRoles: author.roles, reason: reason?.length ? reason : null, origin },
      ...{ baseVersion, restores: edit.restore ?? null, ...changedNamesOf(plan) },
      ...{ requiredApprovals: Math.max(this.settings.BYLAW_REVIEWS, 1), reviews: [] },
      ...{ tests: null, impact: null, impactError: null, closedBecause: null, closedAt: null, publishedVersion: null },
    };
    await this.store.add(proposal, contentOf(edit, plan));
    this.unit.afterCommit(() => this.checker.wake());
    return proposal.id;
  }
}

function contentOf({ files = [] }: Edit, plan: PlannedEdit): Content {
  const { upserted, removed, tests, changedPrograms, diagnostics, namedByFile } = plan;
  return {
    files: files.map((file) => ({ ...textOf(file), concepts: namedByFile?.get(file.path) ?? [] })),
    ...{ upserted, removed: removed.map(({ name }) => name), tests, affected: changedPrograms, diagnostics },
  };
}
