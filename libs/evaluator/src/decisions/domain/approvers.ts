import { isJsonArray, stepsOf, valueOf, type ApprovalStep, type ApprovalTerms, type Facts, type Json } from '#language';

/** The steps with what tables give filled in. Undefined unless each then has someone to ask, and needs a vote. */
export function stepsFor(terms: ApprovalTerms, facts: Facts): ApprovalStep[] | undefined {
  const steps = stepsOf(terms).map((step) => filledIn(step, facts));
  return steps.every((step) => step !== undefined) ? steps : undefined;
}

function filledIn(step: ApprovalStep, facts: Facts): ApprovalStep | undefined {
  const { path, rolesFrom = [], countFrom } = step;
  const given = rolesFrom.map((expression) => valueOf(expression, facts));
  const count = countFrom ? valueOf(countFrom, facts) : step.count;
  if (given.includes(undefined) || typeof count !== 'number' || !Number.isInteger(count) || count < 1) return undefined;
  const roles = [...new Set([...step.roles, ...given.flatMap(namesIn)])];
  return roles.length > 0 || path ? { roles, count, path } : undefined;
}

function namesIn(value: Json | undefined): string[] {
  if (isJsonArray(value)) return value.flatMap(namesIn);
  return typeof value === 'string' && value.trim() !== '' ? [value] : [];
}
