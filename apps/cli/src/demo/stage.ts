import { BylawError, type BylawClient } from '#client';
import { LIMITS, routes, type DecisionAnswer } from '#contracts';
import { CommandError } from '../failure.js';
import type { Move, Story } from './stories.js';

/** Gives the token of a made-up manager. */
export type Impersonate = (voter: string) => Promise<string>;

interface Player {
  readonly story: Story;
  answer?: DecisionAnswer;
}

/** Plays stories against a server, a round at a time. */
export class Stage {
  decisions = 0;
  votes = 0;
  private players: Player[] = [];

  constructor(
    private readonly client: BylawClient,
    private impersonate: Impersonate | undefined,
  ) {}

  get canVote(): boolean {
    return this.impersonate !== undefined;
  }

  begin(story: Story): void {
    this.players.push({ story });
  }

  async playRound(): Promise<void> {
    const turns = this.players.flatMap((player) => {
      const next = player.story.next(player.answer);
      player.answer = undefined;
      return next.done ? [] : [{ player, move: next.value }];
    });
    this.players = turns.map(({ player }) => player);
    for (const { move } of turns) await this.vote(move);

    const asking = turns.flatMap(({ player, move }) => (move && 'decide' in move ? [{ player, ...move }] : []));
    for (let start = 0; start < asking.length; start += LIMITS.batchItems) {
      const batch = asking.slice(start, start + LIMITS.batchItems);
      const body = { decisions: batch.map(({ decide }) => decide) };
      const { results } = (await this.client.call(routes.decideBatch, { body })).attributes;
      for (const [index, { player }] of batch.entries()) {
        const result = results[index];
        if (result && 'decision' in result) player.answer = result.decision;
        // A refused override is logged too. Any other failure is not part of the story.
        else if (result?.error.details[0]?.code !== 'ROLE_REQUIRED')
          throw new CommandError(`A synthetic decision was refused. ${result?.error.message ?? ''}`);
      }
      this.decisions += batch.length;
    }
  }

  private async vote(move: Move): Promise<void> {
    if (!move || !('vote' in move) || !this.impersonate) return;
    const { approvalId: id, voter, vote } = move;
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
