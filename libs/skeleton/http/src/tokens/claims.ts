import type { JWTPayload } from 'jose';
import { LIMITS, Refusal, type Principal } from '#contracts';
import { canonicalId, isJsonObject, ownValue } from '#language';
import { isStorable } from '../json-body.js';

/** OAuth separates these by spaces. In any other claim "Sales Admin" is one role, and must not grant "Admin". */
const SCOPE_CLAIMS = new Set(['scope', 'scopes', 'scp']);
/** Marks a key of a role map that only a subject can match, and no group of that name. */
const SUBJECT_KEY = 'subject:';

/** How the claims of one issuer's tokens become a principal. */
export interface ClaimRules {
  readonly subjectClaim: string;
  readonly rolesClaims: readonly string[];
  readonly roleMap: ReadonlyMap<string, readonly string[]>;
  /** Whether a claim's values count only through the map. */
  readonly roleMapOnly: boolean;
  /** Put before each subject. */
  readonly idPrefix: string;
  /** Those of the other issuers, whose callers this one may not name. */
  readonly reservedPrefixes: readonly string[];
}

export function principalOf(claims: JWTPayload, rules: ClaimRules): Principal {
  const { subjectClaim, rolesClaims, roleMap, roleMapOnly, idPrefix, reservedPrefixes } = rules;
  const subject = subjectOf(claims, subjectClaim, LIMITS.nameLength - idPrefix.length);
  // In any spelling that would count as the same person.
  const reserved = reservedPrefixes.find((prefix) => canonicalId(subject, 'person').startsWith(prefix));
  if (reserved !== undefined) throw tokenRefused(`ids that begin with "${reserved}" belong to another issuer`);

  const values = rolesClaims.flatMap((claim) => roleValuesOf(claims, claim));
  const keys = [...[...values, subject].filter((key) => !key.startsWith(SUBJECT_KEY)), SUBJECT_KEY + subject];
  const mapped = keys.flatMap((key) => roleMap.get(key) ?? []);
  const roles = [...new Set(roleMapOnly ? mapped : [...values, ...mapped])];
  return { id: idPrefix + subject, roles, ...(isName(claims.name) && { name: claims.name }) };
}

/** Cognito's access tokens have no `aud`. Where there is one it alone counts: it says whom the token is for. */
export function requireAudience({ aud, client_id: clientId }: JWTPayload, accepted: readonly string[]): void {
  if (aud === undefined && clientId === undefined) throw tokenRefused('it has neither "aud" nor "client_id"');
  const [claim, value] = aud === undefined ? ['client_id', clientId] : ['aud', aud];
  const named: unknown[] = [value].flat();
  if (!accepted.some((audience) => named.includes(audience))) throw tokenRefused(`unexpected "${claim}" claim value`);
}

export function tokenRefused(reason: string): Refusal {
  return new Refusal('UNAUTHENTICATED', `The token is refused: ${reason}.`);
}

/** No other claim stands in for a missing one: a person with two ids could approve their own request. */
function subjectOf(claims: JWTPayload, claim: string, maxLength: number): string {
  const value = claimAt(claims, claim);
  if (value === undefined) throw tokenRefused(`it has no "${claim}" claim`);
  const subject = typeof value === 'number' && Number.isSafeInteger(value) ? String(value) : value;
  if (isName(subject) && subject.length <= maxLength) return subject;
  throw tokenRefused(`"${claim}" must be text of 1 to ${maxLength} characters`);
}

function roleValuesOf(claims: JWTPayload, claim: string): string[] {
  const value = claimAt(claims, claim) ?? [];
  // To go on without the groups would also switch off the rules that are aimed at them.
  if (isLeftOut(claims, claim))
    throw tokenRefused(`the provider left "${claim}" out, as it does when they are too many`);
  const values =
    typeof value === 'string' ? (SCOPE_CLAIMS.has(claim) ? value.split(' ') : [value]).filter(Boolean) : value;
  if (Array.isArray(values) && values.every(isName)) return values;
  throw tokenRefused(`"${claim}" must be a role name or a list of role names`);
}

/** OpenID Connect's distributed claims, and Entra's short form of them. */
function isLeftOut(claims: JWTPayload, claim: string): boolean {
  if (claimAt(claims, claim) !== undefined) return false;
  return claimAt(claims._claim_names, claim) !== undefined || (claim === 'groups' && Boolean(claims.hasgroups));
}

/** Follows a dotted path whose keys may hold dots themselves, as URLs and client ids do. Longer keys come first. */
function claimAt(holder: unknown, path: string): unknown {
  if (!isJsonObject(holder)) return undefined;
  let found: unknown = ownValue(holder, path);
  for (let dot = path.lastIndexOf('.'); found === undefined && dot > 0; dot = path.lastIndexOf('.', dot - 1)) {
    found = claimAt(ownValue(holder, path.slice(0, dot)), path.slice(dot + 1));
  }
  return found;
}

function isName(value: unknown): value is string {
  return typeof value === 'string' && value !== '' && value.length <= LIMITS.nameLength && isStorable(value);
}
