import { asksForPaths, isNode, nodeOf, pathsAskedBy, valueOf } from '#language';
import type { AskedPath, CheckedRule, EntityProgram, Facts, PathGrant, Program, Read, Verdict } from '#language';
import type { Case } from '../../decisions/domain/case.js';
import { perEntity } from '../../model/domain/rulebook.js';
import { traceOf, type Trace, type TracedFacts } from './trace.js';

/** A right by path, as it stands for one record. `to` is null where the record names no such node. */
export interface ResolvedGrant extends Pick<PathGrant, 'personType' | 'via'> {
  readonly to: string | null;
  readonly reads: readonly Read[];
}

/** A finding about a long list shows this many paths of each result. */
const MOST_SHOWN = 10;

/** Whether deciding about the entity can ever need the relationships. */
export const usesPaths = perEntity(
  ({ rules, overrides }) =>
    overrides.path !== undefined ||
    rules.some(
      ({ fires, source, overridePath }) =>
        overridePath !== undefined || asksForPaths(fires) || (source !== undefined && asksForPaths(source)),
    ),
);

const hidersOf = perEntity(({ fields, members, rules }) => {
  const keys = new Set([...fields, ...members].flatMap(({ hiddenBy }) => hiddenBy));
  return rules.filter(({ key, fires }) => keys.has(key) && asksForPaths(fires));
});

export function pathsOfRules(rules: readonly CheckedRule[], facts: Facts): AskedPath[] {
  return rules.flatMap(({ fires, source }) => [
    ...pathsAskedBy(fires, facts),
    ...(source ? pathsAskedBy(source, facts) : []),
  ]);
}

/** Enforced rules come first, so that a shadow rule cannot use up the limit. Then what decides who sees a field. */
export function pathsOfCase({ entity, rules, facts }: Case): AskedPath[] {
  const isEnforced = ({ mode }: CheckedRule): boolean => mode === 'enforce';
  return [
    ...pathsOfRules([...rules.filter(isEnforced), ...hidersOf(entity)], facts),
    ...(facts.previous ? pathsOfRules(hidersOf(entity), { ...facts, record: facts.previous }) : []),
    ...pathsOfRules(
      rules.filter((rule) => !isEnforced(rule)),
      facts,
    ),
  ];
}

/** Who may override matters only where something may block, or where someone tries. */
export function pathsOfOverrides({ entity, rules, facts, question }: Case, verdicts: readonly Verdict[]): AskedPath[] {
  const named = question.request.override?.rules ?? [];
  const atIssue = [
    ...rules.filter((_, index) => verdicts[index] !== false),
    ...entity.rules.filter(({ id }) => named.includes(id)),
  ];
  const grants = new Set([
    ...atIssue.map((rule) => overrideGrantOf(entity, rule)),
    named.length > 0 ? entity.overrides.path : undefined,
  ]);
  return [...grants].flatMap((grant) => (grant ? pathTo(resolveGrant(grant, facts), facts.actor.id) : []));
}

export function mayBeOverridden(program: Program, { outcome, overridable }: CheckedRule): program is EntityProgram {
  return program.kind === 'entity' && program.overrides.enabled && outcome === 'block' && overridable;
}

export function overrideGrantOf(entity: EntityProgram, rule: CheckedRule): PathGrant | undefined {
  if (!mayBeOverridden(entity, rule)) return undefined;
  return rule.overrideRoles ? rule.overridePath : entity.overrides.path;
}

export function resolveGrant({ personType, via, to }: PathGrant, facts: Facts): ResolvedGrant {
  const node = valueOf(to, facts);
  return { personType, via, to: typeof node === 'string' && isNode(node) ? node : null, reads: to.reads };
}

export function keyOfGrant({ personType, via, to }: ResolvedGrant): string {
  return JSON.stringify([personType, via, to]);
}

export function pathTo({ personType, via, to, reads }: ResolvedGrant, personId: string): AskedPath {
  return { from: nodeOf(personType, personId), via, to: to ?? undefined, reads };
}

/** Whether the actor holds a right by path. */
export function traceOfGrant(grant: PathGrant, facts: TracedFacts): Trace {
  return traceOf(pathTo(resolveGrant(grant, facts), facts.actor.id), facts);
}

export function tracesOfRule({ fires }: CheckedRule, facts: TracedFacts): Trace[] | undefined {
  if (!asksForPaths(fires)) return undefined;
  const asked = new Map(pathsAskedBy(fires, facts).map((path) => [JSON.stringify(path), path]));
  const traces = [...asked.values()].map((path) => traceOf(path, facts));
  const shown = new Set(
    [true, false, null].flatMap((result) => traces.filter(({ found }) => found === result).slice(0, MOST_SHOWN)),
  );
  return traces.filter((trace) => shown.has(trace));
}
