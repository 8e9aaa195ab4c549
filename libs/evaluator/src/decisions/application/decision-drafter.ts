import { Injectable } from '@nestjs/common';
import type { DecisionRequest } from '#contracts';
import { Clock, Ids } from '#skeleton/runtime';
import type { Submission } from '../../log/application/ports.js';
import type { LoadedModel } from '../../model/application/ports.js';
import type { Decision } from '../domain/decision.js';
import { ComputationRunner } from './computation-runner.js';
import type { Caller } from './judge.js';
import { RuleNotes } from './rule-notes.js';

/** Judges a request as of now. From here on, a decision holds nothing that may not be stored. */
@Injectable()
export class DecisionDrafter {
  constructor(
    private readonly runner: ComputationRunner,
    private readonly notes: RuleNotes,
    private readonly clock: Clock,
    private readonly ids: Ids,
  ) {}

  async draft(model: LoadedModel, request: DecisionRequest, { principal, requestId }: Caller): Promise<Submission> {
    const stamp = { id: this.ids.next(), now: this.clock.now().toISOString() };
    const { record = null, previous = null, context = null, actor = null } = request;
    const task = { name: 'decide', input: { request, caller: { principal, requestId }, stamp } } as const;
    const { result, storable } = await this.runner.run(model, task, [record, previous, context, actor]);
    const entity = model.book.entity(request.entity);
    return { decision: this.guided(storable ?? result), whole: storable && this.guided(result), entity };
  }

  /** The notes are stored with the decision: its record shows what the actor was told, and a retry gets the same. */
  private guided(decision: Decision): Decision {
    if (!decision.hits.some(({ rule }) => this.notes.notesOn(rule))) return decision;
    return { ...decision, hits: decision.hits.map((hit) => ({ ...hit, guidance: this.notes.notesOn(hit.rule) })) };
  }
}
