import { Injectable } from '@nestjs/common';
import type { DecisionRequest } from '#contracts';
import { Clock, Ids } from '#skeleton/runtime';
import type { Submission } from '../../log/application/ports.js';
import type { LoadedModel } from '../../model/application/ports.js';
import { RelationshipGraph } from '../../relationships/application/ports.js';
import { storableOf } from '../domain/withhold.js';
import { draftDecision, type Caller } from './judge.js';
import { RuleNotes } from './rule-notes.js';

/** Judges a request as of now. From here on, a decision holds nothing that may not be stored. */
@Injectable()
export class DecisionDrafter {
  constructor(
    private readonly graph: RelationshipGraph,
    private readonly notes: RuleNotes,
    private readonly clock: Clock,
    private readonly ids: Ids,
  ) {}

  async draft(model: LoadedModel, request: DecisionRequest, caller: Caller): Promise<Submission> {
    const stamp = { id: this.ids.next(), now: this.clock.now().toISOString() };
    const draft = await draftDecision(model, request, caller, stamp, { graph: this.graph, notes: this.notes });
    const { decision, entity } = draft;
    return decision.withheld ? { decision: storableOf(decision), whole: decision, entity } : draft;
  }
}
