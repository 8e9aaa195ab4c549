// What an approval is bound to: the exact change, and each rule as its approvers were asked about it.
import { canonicalId, canonicalJson, contentOf, meaningOf, stepsOf, touchesSecret, valueAsSent } from '#language';
import type { CheckedRule, EntityProgram, JsonObject } from '#language';
import type { Decision } from '../../decisions/domain/decision.js';
import { isInForce, type Hit } from '../../decisions/domain/hit.js';
import type { Quote } from '../../decisions/domain/quote.js';
import { factsOf, readValues } from '../../decisions/domain/request.js';
import { keyOfGrant } from '../../relationships/domain/asked.js';
import type { Requirement } from './approval.js';

type Version = JsonObject | null | undefined;

export function needsApproval(hit: Hit): boolean {
  return hit.outcome === 'require_approval' && isInForce(hit);
}

/** Rules share one approval, so a field is ignored only if each of them says so. */
export function ignoredIn({ hits }: Decision): string[] {
  const [first = [], ...others] = hits.filter(needsApproval).map(({ approval }) => approval?.ignore ?? []);
  return first.filter((field) => others.every((ignored) => ignored.includes(field)));
}

/** The stored record and the new one, in the model's spelling and without the `ignored` fields. */
export function versionsOf(
  { request }: Decision,
  entity: EntityProgram,
  ignored: readonly string[],
): { readonly previous: Version; readonly record: Version } {
  const { previous, record } = readValues(entity, request).values;
  const bound = (version: Version): Version =>
    version && ignored.length > 0
      ? Object.fromEntries(Object.entries(version).filter(([field]) => !ignored.includes(field)))
      : version;
  return { previous: bound(previous), record: bound(record) };
}

/** Text that two requests share exactly when they make the same change. `500` and `"500.00"` are the same. */
export function changeOf(decision: Decision, entity: EntityProgram): string {
  const { action, recordId = null } = decision.request;
  const { previous, record } = versionsOf(decision, entity, ignoredIn(decision));
  // What is withheld of the context is missing from each requirement's basis, so it is bound here.
  const facts = decision.hits.filter(({ approval }) => approval).flatMap((hit) => contextReadBy(hit, decision));
  const withheld = facts.filter(({ read }) => touchesSecret(read, decision.withheld ?? []));
  return JSON.stringify([
    entity.name,
    action,
    recordId,
    canonicalId(decision.actor.id),
    ...[previous, record].map((version) => contentOf(version, entity.types.record)),
    ...withheld.map(canonicalJson),
  ]);
}

export function requirementsOf(decision: Decision, entity: EntityProgram): Requirement[] {
  return decision.hits.filter(needsApproval).flatMap((hit) => {
    const { rule, approval } = hit;
    const written = entity.rules.find(({ key }) => key === rule);
    if (!approval || !written) throw new Error(`The rule ${rule} requires an approval, and does not say whose.`);
    const shared = { rule, basis: basisOf(hit, approval, decision), definition: definitionOf(written) };
    return stepsOf(approval).map(({ roles, seat: path, count }, index) => ({
      ...{ ...shared, roles, path, count },
      ...(approval.laterSteps && { step: index + 1 }),
    }));
  });
}

/** All of a rule that says when an approval is needed, and whose. Its wording and `expires` are no part of that. */
export function definitionOf({ fires, trigger, actions, form, from, to, approval }: CheckedRule): string {
  const steps = stepsOf(approval).map(({ roles, count, path, rolesFrom = [], countFrom }) => [
    ...[[...roles, ...rolesFrom.map(meaningOf)], countFrom ? meaningOf(countFrom) : count],
    ...(path ? [path.personType, path.via, meaningOf(path.to)] : []),
  ]);
  const scope = [actions, from, to].map((names) => names?.toSorted() ?? null);
  return canonicalJson([meaningOf(fires), trigger, form ?? null, scope, steps, approval?.ignore ?? []]);
}

/** Stored approvals hold this text, so it must stay as it is for a rule that has not changed. */
function basisOf(hit: Hit, terms: NonNullable<Hit['approval']>, decision: Decision): string {
  const { roles, seat, count, condition, laterSteps, ignore } = terms;
  const later = laterSteps?.map((step) => [step.roles, step.count, step.seat ? keyOfGrant(step.seat) : null]);
  return canonicalJson([
    ...[hit.rule, condition, roles, count, contextReadBy(hit, decision)],
    ...(seat ? [keyOfGrant(seat)] : []),
    ...((later ?? ignore) ? [{ later: later ?? [], ignore: ignore ?? [] }] : []),
  ]);
}

/** In full, where a finding may quote only the beginning. */
function contextReadBy({ because }: Hit, decision: Decision): Quote[] {
  const reads = because.flatMap(({ read, path }) => (read.source === 'context' && path === undefined ? [read] : []));
  return reads.map((read) => ({ read, value: valueAsSent(read, factsOf(decision)) ?? null }));
}
