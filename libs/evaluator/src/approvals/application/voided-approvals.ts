import { Injectable } from '@nestjs/common';
import type { Program } from '#language';
import { Clock } from '#skeleton/runtime';
import { Rulebook } from '../../model/domain/rulebook.js';
import { changedRuleOf } from '../domain/overtaking.js';
import { OvertakingCheck } from './overtaking-check.js';
import { ApprovalStore } from './ports.js';

@Injectable()
export class VoidedApprovals {
  constructor(
    private readonly store: ApprovalStore,
    private readonly overtaking: OvertakingCheck,
    private readonly clock: Clock,
  ) {}

  /** How many open approvals a draft's `programs` would overtake. `entities` are those that it changes or removes. */
  async countUnder(programs: readonly Program[], entities: readonly string[]): Promise<number> {
    const book = await this.overtaking.catchUp();
    const draft = new Rulebook(book.semanticVersion + 1, programs, {});
    let count = 0;
    for await (const approval of this.store.scanOpen(entities, this.clock.now())) {
      if (changedRuleOf(approval, draft.findEntity(approval.decision.request.entity)) !== undefined) count += 1;
    }
    return count;
  }
}
