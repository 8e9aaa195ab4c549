import type { DecisionRequest, Finding, RefusalData } from '#contracts';
import type { Actor, EntityProgram } from '#language';
import { hasAnyRole } from './actor.js';
import { NO_OVERRIDE, overrideTermsOf, type Hit } from './hit.js';
import { typeCheckId } from './type-checks.js';

type Override = NonNullable<DecisionRequest['override']>;
type Terms = Finding['override'];

/** Anything but spaces, and characters that leave no mark. */
const LEGIBLE = /[^\s\p{Cc}\p{Default_Ignorable_Code_Point}]/u;

/** Why an attempt is refused, if it is. It is all or nothing: one rule out of reach refuses the whole attempt. */
export function overrideRefusal(
  entity: EntityProgram,
  hits: readonly Hit[],
  override: Override,
  actor: Actor,
): RefusalData | undefined {
  if (!entity.overrides.enabled) return forbidden('OVERRIDES_OFF', `Overrides are not enabled for ${entity.name}.`);
  for (const id of override.rules) {
    for (const { available, roles } of termsFor(entity, hits, id)) {
      if (!available) return forbidden('NOT_OVERRIDABLE', `${id} cannot be overridden.`);
      if (!hasAnyRole(actor, roles)) {
        return forbidden('ROLE_REQUIRED', `Overriding ${id} needs the role ${roles.join(' or ')}.`);
      }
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

function standsInTheWay({ outcome }: Pick<Hit, 'outcome'>): boolean {
  return outcome === 'block' || outcome === 'require_approval';
}

/** A name is judged whether or not its rule fired, so that who may override does not depend on the record. */
function termsFor(entity: EntityProgram, hits: readonly Hit[], id: string): Terms[] {
  const fired = hits.filter((hit) => hit.rule === id && !hit.shadow && standsInTheWay(hit));
  if (fired.length > 0) return fired.map(({ override }) => override);
  if (entity.fields.some((field) => typeCheckId(entity, field) === id)) return [NO_OVERRIDE];

  const idle = entity.rules.filter((rule) => rule.id === id && rule.mode === 'enforce' && standsInTheWay(rule));
  const { roles, requireReason } = entity.overrides;
  if (idle.length === 0) return [{ available: roles.length > 0, roles, reasonRequired: requireReason }];
  const anyOf = [...new Set(idle.flatMap((rule) => overrideTermsOf(entity, rule).roles))];
  return [{ available: anyOf.length > 0, roles: anyOf, reasonRequired: requireReason }];
}

function forbidden(code: string, message: string): RefusalData {
  return { code: 'FORBIDDEN', message, details: [{ field: 'override.rules', code, message }] };
}
