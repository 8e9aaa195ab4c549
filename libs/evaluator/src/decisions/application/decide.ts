import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { Refusal, refusalFrom, reusedKey, type DecisionAnswer, type DecisionRequest, type Resource } from '#contracts';
import { KeyedHash, Tracer, UnitOfWork } from '#skeleton/runtime';
import { ApprovalWriter } from '../../approvals/application/approval-writer.js';
import { awaitsApproval } from '../../approvals/domain/settlement.js';
import { DecisionWriter } from '../../log/application/decision-writer.js';
import { DecisionLog, DecisionQueue, type RequestKey, type Submission } from '../../log/application/ports.js';
import { ModelSource } from '../../model/application/ports.js';
import { answerOf, isLogged, type Decision } from '../domain/decision.js';
import { restored } from '../domain/withhold.js';
import { DecisionDrafter } from './decision-drafter.js';
import type { Caller } from './judge.js';

export interface Answered extends Resource<DecisionAnswer> {
  readonly logged: boolean;
  readonly isRepeat?: boolean;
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
    private readonly drafter: DecisionDrafter,
    private readonly hash: KeyedHash,
    private readonly queue: DecisionQueue,
    private readonly writer: DecisionWriter,
    private readonly approvals: ApprovalWriter,
    private readonly log: DecisionLog,
    private readonly work: UnitOfWork,
    private readonly tracer: Tracer,
  ) {}

  /** A repeat is found out by the write that it loses, so a first request costs no read. */
  async execute({ request, caller, key, version }: Decide): Promise<Answered> {
    let draft: Submission;
    try {
      const { decision, whole, entity } = await this.drafter.draft(await this.current.read(version), request, caller);
      // A plain hash of the body would let a reader of the log guess what was left out.
      const kept = key && whole ? { ...key, fingerprint: this.hash.of(key.fingerprint) } : key;
      draft = { decision, whole, entity, key: kept, trace: this.tracer.current() };
    } catch (error) {
      // The model may have moved on since a first request with this key was answered.
      const first = key && error instanceof Refusal ? await this.firstAnswer(key) : undefined;
      if (first) return first;
      throw error;
    }
    const decision = await this.tracer.step('store decision', { kind: 'internal' }, () => this.commit(draft));
    if (decision) return answered(restored(decision, draft.whole), isLogged(decision, draft.entity.audit));
    const first = key && (await this.firstAnswer(key, draft.whole));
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

  /** What could not be stored of it is taken from `again`, which was judged from the same body. */
  private async firstAnswer(key: RequestKey, again?: Decision): Promise<Answered | undefined> {
    const first = await this.log.firstAnswer(key);
    if (!first) return undefined;
    if (!first.hasFingerprint(key.fingerprint) && !first.hasFingerprint(this.hash.of(key.fingerprint)))
      throw reusedKey(key.key);
    if (first.decision) return { ...answered(restored(first.decision, again), true), isRepeat: true };
    const { patches, record } = again ? answerOf(again) : first.answer;
    return { id: first.id, attributes: { ...first.answer, patches, record }, logged: false, isRepeat: true };
  }
}

function answered(decision: Decision, logged: boolean): Answered {
  const { id, refusal } = decision;
  if (refusal) throw refusalFrom(refusal);
  return { id, attributes: answerOf(decision), logged };
}
