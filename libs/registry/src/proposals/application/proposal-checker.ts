import { Injectable } from '@nestjs/common';
import { routes } from '#contracts';
import { Clock, Logger, Peers, Routine } from '#skeleton/runtime';
import { LatestModelCache } from '../../application/latest-model-cache.js';
import { SourcePlanner } from '../../application/source-planner.js';
import { acceptPlan } from '../../domain/accept-plan.js';
import { draftOfModel } from '../../domain/draft.js';
import { TestRunner } from '../../stored-tests/application/test-runner.js';
import { conceptsAfter } from '../domain/content.js';
import { closed, type Proposal } from '../domain/proposal.js';
import { ProposalStore } from './ports.js';
import { ProposalWriter } from './proposal-writer.js';

const POLL_MS = 1000;

/** Runs the tests and the replay of new proposals. Each step may be repeated, so any replica may take it. */
@Injectable()
export class ProposalChecker extends Routine {
  constructor(
    private readonly store: ProposalStore,
    private readonly writer: ProposalWriter,
    private readonly models: LatestModelCache,
    private readonly planner: SourcePlanner,
    private readonly runner: TestRunner,
    private readonly peers: Peers,
    private readonly clock: Clock,
    logger: Logger,
  ) {
    super({ name: 'registry.proposals', everyMs: POLL_MS, logger });
  }

  wake(): void {
    this.task.wake();
  }

  /** One that cannot be checked holds up no other. The first failure is thrown, so that the task backs off. */
  protected async step(stopping: AbortSignal): Promise<boolean> {
    const failures: unknown[] = [];
    for (const proposal of await this.store.checking()) {
      if (stopping.aborted) break;
      await (proposal.tests ? this.collectImpact(proposal) : this.begin(proposal)).catch((error: unknown) => {
        failures.push(error);
      });
    }
    if (failures.length > 0) throw failures[0];
    return false;
  }

  private async begin({ id, baseVersion, author, authorRoles }: Proposal): Promise<void> {
    const [base, content] = [await this.models.modelAt(baseVersion), await this.store.contentOf(id)];
    const { model, removed } = acceptPlan(await this.planner.planRestore(base, conceptsAfter(base, content)));
    const tests = await this.runner.run(baseVersion, { model, tests: content.tests });
    if (tests.failed > 0) return this.update(id, (one) => closed({ ...one, tests }, 'tests_failed', this.clock.now()));

    const { programs, untouched } = draftOfModel(model, content.affected);
    const draft = { semanticVersion: baseVersion, programs: JSON.stringify(programs), untouched };
    const entities = [...content.affected, ...removed.map(({ name }) => name)];
    await this.peers.call(routes.startImpact, {
      body: { id, ...draft, entities, author: { id: author, roles: authorRoles } },
    });
    await this.update(id, (one) => ({ ...one, tests }));
  }

  private async collectImpact({ id }: Proposal): Promise<void> {
    const { impact, error: impactError } = await this.peers.call(routes.readImpact, { params: { id } });
    if (impact ?? impactError) await this.update(id, (one) => ({ ...one, status: 'open', impact, impactError }));
  }

  /** Meanwhile it may have been withdrawn, or checked by another replica. */
  private update(id: string, step: (proposal: Proposal) => Proposal): Promise<void> {
    return this.writer.advance(id, (proposal) => (proposal.status === 'checking' ? step(proposal) : undefined));
  }
}
