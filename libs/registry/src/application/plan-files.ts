import { setImmediate as nextTurn } from 'node:timers/promises';
import { planSourcesInSteps, type SourcePlan, type Model, type SourceFile, type SourceOptions } from '#language';

const TURN_MS = 10;

/** Checking a large model takes seconds. It is done in short turns, since decisions may share this thread. */
export async function planFiles(
  model: Model,
  files: readonly SourceFile[],
  options: SourceOptions,
): Promise<SourcePlan> {
  const steps = planSourcesInSteps(model, files, options);
  for (;;) {
    const turnEnds = performance.now() + TURN_MS;
    do {
      const step = steps.next();
      if (step.done) return step.value;
    } while (performance.now() < turnEnds);
    await nextTurn();
  }
}
