import { setImmediate as nextTurn } from 'node:timers/promises';
import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { decisionRequestSchema, Refusal, REFUSAL_STATUS, refusalData, validate } from '#contracts';
import type { BatchResult, RefusalData, ResultOf, routes } from '#contracts';
import type { Json } from '#language';
import { Ids, Logger, UnitOfWork } from '#skeleton/runtime';
import { ApprovalWriter } from '../../approvals/application/approval-writer.js';
import { awaitsApproval } from '../../approvals/domain/settlement.js';
import { DecisionWriter } from '../../log/application/decision-writer.js';
import type { Submission } from '../../log/application/ports.js';
import { ModelSource, type LoadedModel } from '../../model/application/ports.js';
import { answerOf, type Decision } from '../domain/decision.js';
import { restored, type Answers } from '../domain/withhold.js';
import { DecisionDrafter } from './decision-drafter.js';
import type { Caller } from './judge.js';

type Batch = ResultOf<typeof routes.decideBatch>;

/** Other requests get a turn after this long, and so do the commits of other batches, which hold locks. */
const TURN_MS = 1;

export class DecideBatch extends Command<Answers<Batch>> {
  constructor(
    readonly items: readonly (Json | Refusal)[],
    readonly caller: Caller,
    readonly version: number | undefined,
  ) {
    super();
  }
}

@CommandHandler(DecideBatch)
export class DecideBatchHandler implements ICommandHandler<DecideBatch> {
  constructor(
    private readonly current: ModelSource,
    private readonly drafter: DecisionDrafter,
    private readonly writer: DecisionWriter,
    private readonly approvals: ApprovalWriter,
    private readonly work: UnitOfWork,
    private readonly ids: Ids,
    private readonly logger: Logger,
  ) {}

  async execute({ items, caller, version }: DecideBatch): Promise<Answers<Batch>> {
    const model = await this.current.read(version);
    const drafts: (Submission | Refusal)[] = [];
    let turnBegan = performance.now();
    for (const item of items) {
      drafts.push(item instanceof Refusal ? item : await this.draft(model, item, caller));
      if (performance.now() - turnBegan < TURN_MS) continue;
      await nextTurn();
      turnBegan = performance.now();
    }
    const submissions = drafts.filter((draft): draft is Submission => !(draft instanceof Refusal));
    const settled = await this.work.transaction(() => this.store(submissions));
    const id = this.ids.next();
    const batchOf = (isWhole: boolean): Batch => {
      const results = drafts.map((draft) => {
        if (draft instanceof Refusal) return failure(refusalData(draft));
        return resultOf(restored(settled.get(draft) ?? draft.decision, isWhole ? draft.whole : undefined));
      });
      return { id, attributes: { semanticVersion: model.book.semanticVersion, results } };
    };
    return { result: batchOf(true), storable: submissions.some(({ whole }) => whole) ? batchOf(false) : undefined };
  }

  private async draft(model: LoadedModel, item: Json, caller: Caller): Promise<Submission | Refusal> {
    try {
      return await this.drafter.draft(model, validate(decisionRequestSchema, item, 'decision'), caller);
    } catch (error) {
      if (error instanceof Refusal) return error;
      this.logger.error({ requestId: caller.requestId, err: error }, 'An item of a batch failed');
      return new Refusal(
        'INTERNAL_ERROR',
        `This item could not be judged. The log has the cause, under ${caller.requestId}.`,
      );
    }
  }

  /** Answers the decisions that approvals have changed. */
  private async store(submissions: readonly Submission[]): Promise<Map<Submission, Decision>> {
    const waiting = submissions
      .filter(({ decision }) => awaitsApproval(decision))
      .map((submission) => ({ submission, lock: this.approvals.lockNameOf(submission) }));
    const settled = new Map<Submission, Decision>();
    // Two batches take their locks in the same order, so they cannot deadlock.
    for (const { submission } of waiting.sort((a, b) => Number(a.lock > b.lock) - Number(a.lock < b.lock))) {
      const settlement = await this.approvals.settle(submission);
      await this.approvals.keep(settlement);
      settled.set(submission, settlement.decision);
    }
    await this.writer.write(submissions.map((draft) => ({ ...draft, decision: settled.get(draft) ?? draft.decision })));
    return settled;
  }
}

function resultOf(decision: Decision): BatchResult {
  return decision.refusal ? failure(decision.refusal) : { status: 200, id: decision.id, decision: answerOf(decision) };
}

function failure(error: RefusalData): BatchResult {
  return { status: REFUSAL_STATUS[error.code], error };
}
