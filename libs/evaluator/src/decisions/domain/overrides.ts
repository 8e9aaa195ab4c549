import type { DecisionRequest, RefusalData } from '#contracts';
import type { CheckedRule, EntityProgram, PathGrant, Program } from '#language';
import { mayBeOverridden, overrideGrantOf, traceOfGrant } from '../../relationships/domain/asked.js';
import type { TracedFacts } from '../../relationships/domain/trace.js';
import { describeWays, hasAnyRole } from './actor.js';
import { NO_OVERRIDE, type Hit, type OverrideTerms } from './hit.js';
import { typeCheckId } from './type-checks.js';

type Override = NonNullable<DecisionRequest['override']>;

/** Anything but spaces, and characters that leave no mark. */
const LEGIBLE = /[^\s\p{Cc}\p{Default_Ignorable_Code_Point}]/u;

/** Why an attempt is refused, if it is. It is all or nothing: one rule out of reach refuses the whole attempt. */
export function overrideRefusal(
  entity: EntityProgram,
  hits: readonly Hit[],
  override: Override,
  facts: TracedFacts,
): RefusalData | undefined {
  if (!entity.overrides.enabled) return forbidden('OVERRIDES_OFF', `Overrides are not enabled for ${entity.name}.`);
  for (const id of override.rules) {
    for (const ways of termsFor(entity, hits, id, facts)) {
      if (!ways.some(({ available }) => available)) return forbidden('NOT_OVERRIDABLE', `${id} cannot be overridden.`);
      if (ways.some(({ roles, path }) => hasAnyRole(facts.actor, roles) || path?.found === true)) continue;
      return forbidden('ROLE_REQUIRED', `Overriding ${id} needs ${describeWays(ways)}.`);
    }
  }
  if (!entity.overrides.requireReason || LEGIBLE.test(override.reason ?? '')) return undefined;
  const message = 'An override needs a reason.';
  return { code: 'VALIDATION_ERROR', message, details: [{ field: 'override.reason', code: 'REQUIRED', message }] };
}

export function applyOverride(hits: readonly Hit[], { rules }: Override): Hit[] {
  return hits.map((hit) =>
    hit.override.available && !hit.shadow && rules.includes(hit.rule) ? { ...hit, overridden: true } : hit,
  );
}

export function overrideTermsOf(program: Program, rule: CheckedRule, facts: TracedFacts): OverrideTerms {
  if (!mayBeOverridden(program, rule)) return NO_OVERRIDE;
  return termsOf(program, rule.overrideRoles ?? program.overrides.roles, overrideGrantOf(program, rule), facts);
}

function termsOf(
  { overrides }: EntityProgram,
  roles: readonly string[],
  grant: PathGrant | undefined,
  facts: TracedFacts,
): OverrideTerms {
  if (roles.length === 0 && !grant) return NO_OVERRIDE;
  const terms = { available: true, roles, reasonRequired: overrides.requireReason };
  return grant ? { ...terms, path: traceOfGrant(grant, facts) } : terms;
}

function standsInTheWay({ outcome }: Pick<Hit, 'outcome'>): boolean {
  return outcome === 'block' || outcome === 'require_approval';
}

/**
 * The actor must meet one of the terms in each list.
 * A name is judged whether or not its rule fired, so that who may override does not depend on the record.
 */
function termsFor(entity: EntityProgram, hits: readonly Hit[], id: string, facts: TracedFacts): OverrideTerms[][] {
  const fired = hits.filter((hit) => hit.rule === id && !hit.shadow && standsInTheWay(hit));
  if (fired.length > 0) return fired.map(({ override }) => [override]);
  if (entity.fields.some((field) => typeCheckId(entity, field) === id)) return [[NO_OVERRIDE]];

  const idle = entity.rules.filter((rule) => rule.id === id && rule.mode === 'enforce' && standsInTheWay(rule));
  if (idle.length === 0) return [[termsOf(entity, entity.overrides.roles, entity.overrides.path, facts)]];
  return [idle.map((rule) => overrideTermsOf(entity, rule, facts))];
}

function forbidden(code: string, message: string): RefusalData {
  return { code: 'FORBIDDEN', message, details: [{ field: 'override.rules', code, message }] };
}
