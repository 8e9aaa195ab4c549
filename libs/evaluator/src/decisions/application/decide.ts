import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { Refusal, refusalFrom, reusedKey, type DecisionAnswer, type DecisionRequest, type Resource } from '#contracts';
import { Clock, Ids, Tracer, UnitOfWork } from '#skeleton/runtime';
import { ApprovalWriter } from '../../approvals/application/approval-writer.js';
import { awaitsApproval } from '../../approvals/domain/settlement.js';
import { DecisionWriter } from '../../log/application/decision-writer.js';
import { DecisionLog, DecisionQueue, type RequestKey, type Submission } from '../../log/application/ports.js';
import { ModelSource } from '../../model/application/ports.js';
import { RelationshipGraph } from '../../relationships/application/ports.js';
import { answerOf, isLogged, type Decision } from '../domain/decision.js';
import { draftDecision, type Caller } from './judge.js';
import { RuleNotes } from './rule-notes.js';

export interface Answered extends Resource<DecisionAnswer> {
  readonly logged: boolean;
}

export class Decide extends Command<Answered> {
  constructor(
    readonly request: DecisionRequest,
    readonly caller: Caller,
    readonly key: RequestKey | undefined,
    readonly version: number | undefined,
  ) {
    super();
  }
}

@CommandHandler(Decide)
export class DecideHandler implements ICommandHandler<Decide> {
  constructor(
    private readonly current: ModelSource,
    private readonly queue: DecisionQueue,
    private readonly writer: DecisionWriter,
    private readonly approvals: ApprovalWriter,
    private readonly log: DecisionLog,
    private readonly graph: RelationshipGraph,
    private readonly notes: RuleNotes,
    private readonly work: UnitOfWork,
    private readonly clock: Clock,
    private readonly ids: Ids,
    private readonly tracer: Tracer,
  ) {}

  /** A repeat is found out by the write that it loses, so a first request costs no read. */
  async execute({ request, caller, key, version }: Decide): Promise<Answered> {
    let draft: Submission;
    try {
      const model = await this.current.read(version);
      const stamp = { id: this.ids.next(), now: this.clock.now().toISOString() };
      const sources = { graph: this.graph, notes: this.notes };
      const { decision, entity } = await draftDecision(model, request, caller, stamp, sources);
      draft = { decision, entity, key, trace: this.tracer.current() };
    } catch (error) {
      // The model may have moved on since a first request with this key was answered.
      const first = key && error instanceof Refusal ? await this.firstAnswer(key) : undefined;
      if (first) return first;
      throw error;
    }
    const decision = await this.tracer.step('store decision', { kind: 'internal' }, () => this.commit(draft));
    if (decision) return answered(decision, isLogged(decision, draft.entity.audit));
    const first = key && (await this.firstAnswer(key));
    if (first) return first;
    throw new Refusal('UNAVAILABLE', 'The idempotency key expired just now. Ask again.', { retryAfter: 1 });
  }

  /** The decision as it was stored; nothing, if its key was taken. */
  private async commit(draft: Submission): Promise<Decision | undefined> {
    if (!awaitsApproval(draft.decision)) return (await this.queue.commit(draft)) ? draft.decision : undefined;
    return this.work.transaction(async () => {
      const settlement = await this.approvals.settle(draft);
      const { decision } = settlement;
      const written = await this.writer.write([{ ...draft, decision }]);
      if (!written.has(decision.id)) return undefined;
      await this.approvals.keep(settlement);
      return decision;
    });
  }

  private async firstAnswer(key: RequestKey): Promise<Answered | undefined> {
    const first = await this.log.firstAnswer(key);
    if (!first) return undefined;
    if (first.fingerprint !== key.fingerprint) throw reusedKey(key.key);
    return first.decision ? answered(first.decision, true) : { id: first.id, attributes: first.answer, logged: false };
  }
}

function answered(decision: Decision, logged: boolean): Answered {
  const { id, refusal } = decision;
  if (refusal) throw refusalFrom(refusal);
  return { id, attributes: answerOf(decision), logged };
}
