import { holds, Refusal, type Principal } from '#contracts';
import { canonicalId, type Actor } from '#language';

export function asActor({ id, roles }: Principal): Actor {
  return { id, roles };
}

/** Only a service vouches for an actor. Anyone else may at most repeat what their token says. */
export function mayName(principal: Principal, { id, roles, ...attributes }: Actor): boolean {
  if (holds(principal, 'bylaw:service')) return true;
  const claimsMore = Object.keys(attributes).length > 0 || roles.some((role) => !principal.roles.includes(role));
  return canonicalId(id) === canonicalId(principal.id) && !claimsMore;
}

export function impersonation(): Refusal {
  const message =
    'Only a token with the role bylaw:service may name another actor, or roles and attributes that it lacks.';
  return new Refusal('FORBIDDEN', message, { details: [{ field: 'actor', code: 'NOT_A_SERVICE', message }] });
}

export function actorFor(principal: Principal, named: Actor | null | undefined): Actor {
  if (named && !mayName(principal, named)) throw impersonation();
  // A person keeps every role of their token: leaving one out could dodge a rule that is aimed at it.
  return named && holds(principal, 'bylaw:service') ? named : asActor(principal);
}

export function hasAnyRole(who: Pick<Principal, 'roles'>, roles: readonly string[]): boolean {
  return roles.some((role) => who.roles.includes(role));
}

/** The ways to hold a right, to follow "needs". It names no node, since one may be restricted. */
export function describeWays(
  ways: readonly { readonly roles: readonly string[]; readonly path?: { readonly via: string } }[],
): string {
  const roles = [...new Set(ways.flatMap((way) => way.roles))];
  const paths = new Set(ways.flatMap(({ path }) => (path ? `the path '${path.via}'` : [])));
  return [...(roles.length > 0 ? [`the role ${roles.join(' or ')}`] : []), ...paths].join(' or ');
}
