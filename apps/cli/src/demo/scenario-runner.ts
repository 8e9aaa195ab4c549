import { BylawError, type BylawClient } from '#client';
import { LIMITS, routes, type DecisionAnswer } from '#contracts';
import { CommandError } from '../failure.js';
import type { Step, Scenario } from './scenarios.js';

/** Gives the token of a made-up manager. */
export type Impersonate = (voter: string) => Promise<string>;

interface RunningScenario {
  readonly scenario: Scenario;
  answer?: DecisionAnswer;
}

/** Runs scenarios against a server, a round at a time. */
export class ScenarioRunner {
  decisions = 0;
  votes = 0;
  private running: RunningScenario[] = [];

  constructor(
    private readonly client: BylawClient,
    private impersonate: Impersonate | undefined,
  ) {}

  get canVote(): boolean {
    return this.impersonate !== undefined;
  }

  begin(scenario: Scenario): void {
    this.running.push({ scenario });
  }

  async runRound(): Promise<void> {
    const turns = this.running.flatMap((run) => {
      const next = run.scenario.next(run.answer);
      run.answer = undefined;
      return next.done ? [] : [{ run, step: next.value }];
    });
    this.running = turns.map(({ run }) => run);
    for (const { step } of turns) await this.vote(step);

    const asking = turns.flatMap(({ run, step }) => (step && 'decide' in step ? [{ run, ...step }] : []));
    for (let start = 0; start < asking.length; start += LIMITS.batchItems) {
      const batch = asking.slice(start, start + LIMITS.batchItems);
      const body = { decisions: batch.map(({ decide }) => decide) };
      const { results } = (await this.client.call(routes.decideBatch, { body })).attributes;
      for (const [index, { run }] of batch.entries()) {
        const result = results[index];
        if (result && 'decision' in result) run.answer = result.decision;
        // A refused override is logged too. Any other failure is not part of the scenario.
        else if (result?.error.details[0]?.code !== 'ROLE_REQUIRED')
          throw new CommandError(`A synthetic decision was refused. ${result?.error.message ?? ''}`);
      }
      this.decisions += batch.length;
    }
  }

  private async vote(step: Step): Promise<void> {
    if (!step || !('vote' in step) || !this.impersonate) return;
    const { approvalId: id, voter, vote } = step;
    const headers = { authorization: `Bearer ${await this.impersonate(voter)}` };
    try {
      await this.client.call(routes.castVote, { params: { id }, body: { vote, comment: 'Synthetic.' } }, { headers });
      this.votes += 1;
    } catch (error) {
      // The key at hand is another server's; or someone has voted in the console meanwhile.
      if (!(error instanceof BylawError) || ![401, 409].includes(error.status)) throw error;
      if (error.status === 401) this.impersonate = undefined;
    }
  }
}
