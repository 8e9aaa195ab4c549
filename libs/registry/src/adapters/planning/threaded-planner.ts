import { Injectable, type OnModuleDestroy } from '@nestjs/common';
import { Refusal } from '#contracts';
import { planRestore, planSources } from '#language';
import type { AcceptedPlan, ChangePlan, CheckedRule, Concept, Model, NamedInFiles, Program } from '#language';
import type { RefusedPlan, SourceFile, SourceOptions, SourcePlan } from '#language';
import { NumberedParts, ThreadPool } from '#skeleton/runtime';
import { SourcePlanner } from '../../application/source-planner.js';
import type { Job, PlanningMessage, PlanningTask, PlanSummary } from './protocol.js';

/** Files or concepts of this size are checked sooner than a thread would start. */
const MAIN_THREAD_BYTES = 12_000;
const DEADLINE_SECONDS = 120;

@Injectable()
export class ThreadedPlanner extends SourcePlanner implements OnModuleDestroy {
  readonly #pool = new ThreadPool<PlanningTask, PlanningMessage>(new URL('worker.js', import.meta.url));

  async planFiles(model: Model, files: readonly SourceFile[], options: SourceOptions): Promise<SourcePlan> {
    const bytes = files.reduce((sum, { content }) => sum + content.length, 0);
    if (bytes <= MAIN_THREAD_BYTES && !options.analyse) return planSources(model, files, options);
    return this.plan<NamedInFiles>(model, { files, options });
  }

  async planRestore(model: Model, concepts: readonly Concept[]): Promise<ChangePlan> {
    if (isSmall(concepts) && isSmall([...model.concepts.values()])) return planRestore(model, concepts);
    const parts = new NumberedParts();
    return this.plan(model, { restore: concepts.map(parts.numberOf) }, parts);
  }

  onModuleDestroy(): Promise<void> {
    return this.#pool.close();
  }

  private async plan<More>(
    model: Model,
    job: Job,
    parts = new NumberedParts(),
  ): Promise<RefusedPlan | (AcceptedPlan & More)> {
    const [upserted, programs]: [Concept[], (Program & { rules: CheckedRule[] })[]] = [[], []];
    const answer = (message: PlanningMessage): unknown => {
      if ('wanted' in message) return message.wanted.map((number) => [number, parts.get(number)]);
      if ('upserted' in message) return upserted.push(...message.upserted);
      return 'program' in message
        ? programs.push({ ...message.program, rules: [] })
        : programs.at(-1)?.rules.push(...message.rules);
    };
    const task = { model: [...model.concepts.values()].map(parts.numberOf), job };
    const summary = await this.#pool.run<PlanSummary<More>>(task, {
      deadlineMs: DEADLINE_SECONDS * 1000,
      overdue,
      answer,
    });
    if (!summary.ok) return summary;
    const removed = summary.removed.flatMap((name) => model.concepts.get(name) ?? []);
    const next = upserted.length + removed.length > 0 ? model.with(upserted, removed, programs) : model;
    return { ...summary, upserted, removed, model: next };
  }
}

function isSmall(concepts: readonly Concept[]): boolean {
  let bytes = 0;
  return concepts.every((concept) => (bytes += JSON.stringify(concept).length) <= MAIN_THREAD_BYTES);
}

function overdue(): Refusal {
  return new Refusal(
    'PAYLOAD_TOO_LARGE',
    `Checking the change took more than ${DEADLINE_SECONDS} s. Send it in parts.`,
  );
}
