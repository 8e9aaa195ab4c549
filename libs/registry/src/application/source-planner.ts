import type { ChangePlan, Concept, Model, SourceFile, SourceOptions, SourcePlan } from '#language';

/** Reads and checks models. A large one takes seconds, which must not hold up the decisions in the same process. */
export abstract class SourcePlanner {
  abstract planFiles(model: Model, files: readonly SourceFile[], options: SourceOptions): Promise<SourcePlan>;
  abstract planRestore(model: Model, concepts: readonly Concept[]): Promise<ChangePlan>;
}
