import { Injectable, type OnModuleDestroy } from '@nestjs/common';
import { Refusal } from '#contracts';
import { planSources } from '#language';
import type {
  ChangePlan,
  CheckedRule,
  Concept,
  Model,
  Program,
  SourceFile,
  SourceOptions,
  SourcePlan,
} from '#language';
import { ThreadPool } from '#skeleton/runtime';
import { SourcePlanner } from '../../application/source-planner.js';
import type { Job, PlanningMessage, PlanningTask, PlanSummary } from './protocol.js';

/** Files of this size are checked sooner than a thread would start. */
const MAIN_THREAD_BYTES = 12_000;
const DEADLINE_SECONDS = 120;

@Injectable()
export class ThreadedPlanner extends SourcePlanner implements OnModuleDestroy {
  readonly #pool = new ThreadPool<PlanningTask, PlanningMessage>(new URL('worker.js', import.meta.url));
  readonly #numbers = new WeakMap<Concept, number>();
  #lastNumber = 0;

  async planFiles(model: Model, files: readonly SourceFile[], options: SourceOptions): Promise<SourcePlan> {
    const bytes = files.reduce((sum, { content }) => sum + content.length, 0);
    if (bytes <= MAIN_THREAD_BYTES && !options.analyse) return planSources(model, files, options);
    return this.plan(model, () => ({ files, options }));
  }

  planRestore(model: Model, concepts: readonly Concept[]): Promise<ChangePlan> {
    return this.plan(model, (numberOf) => ({ restore: concepts.map(numberOf) }));
  }

  onModuleDestroy(): Promise<void> {
    return this.#pool.close();
  }

  private async plan(model: Model, jobOf: (numberOf: (concept: Concept) => number) => Job): Promise<SourcePlan> {
    const offered = new Map<number, Concept>();
    const numberOf = (concept: Concept): number => {
      const number = this.#numbers.get(concept) ?? ++this.#lastNumber;
      this.#numbers.set(concept, number);
      offered.set(number, concept);
      return number;
    };
    const [upserted, programs]: [Concept[], (Program & { rules: CheckedRule[] })[]] = [[], []];
    const answer = (message: PlanningMessage): unknown => {
      if ('wanted' in message) return message.wanted.map((number) => [number, offered.get(number)]);
      if ('upserted' in message) return upserted.push(...message.upserted);
      return 'program' in message
        ? programs.push({ ...message.program, rules: [] })
        : programs.at(-1)?.rules.push(...message.rules);
    };
    const task = { model: [...model.concepts.values()].map(numberOf), job: jobOf(numberOf) };
    const summary = await this.#pool.run<PlanSummary>(task, { deadlineMs: DEADLINE_SECONDS * 1000, overdue, answer });
    if (!summary.ok) return summary;
    const removed = summary.removed.flatMap((name) => model.concepts.get(name) ?? []);
    const next = upserted.length + removed.length > 0 ? model.with(upserted, removed, programs) : model;
    return { ...summary, upserted, removed, model: next };
  }
}

function overdue(): Refusal {
  return new Refusal(
    'PAYLOAD_TOO_LARGE',
    `Checking the change took more than ${DEADLINE_SECONDS} s. Send it in parts.`,
  );
}
