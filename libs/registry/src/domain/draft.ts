import type { Program, Model } from '#language';

/** A model as a replay or a trial takes it. */
export function draftOfModel(
  model: Model,
  changedPrograms: readonly string[],
): { programs: Program[]; untouched: string[] } {
  const entities = [...model.concepts.values()].filter(({ type }) => type === 'Entity').map(({ name }) => name);
  return { programs: model.programs(entities), untouched: entities.filter((name) => !changedPrograms.includes(name)) };
}
