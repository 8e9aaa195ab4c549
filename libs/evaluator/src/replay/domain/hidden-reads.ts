import { memoised } from '../../model/domain/rulebook.js';
import {
  approverExpressionsOf,
  placesReadBy,
  printRead,
  touchesSecret,
  type CheckedRule,
  type Secret,
} from '#language';

const MOST_REMEMBERED = 1000;

/** The secret paths that a rule reads. */
export type HiddenReads = (rule: CheckedRule) => readonly string[];

const bySecrets = new Map<string, HiddenReads>();

/** Nearly all decisions of an entity have the same secrets, so each rule is looked at once for them. */
export function hiddenReadsOf(secrets: readonly Secret[]): HiddenReads {
  const key = JSON.stringify(secrets.map(({ path, exact }) => [path, exact]));
  let hiddenReads = bySecrets.get(key);
  if (hiddenReads) return hiddenReads;
  if (bySecrets.size >= MOST_REMEMBERED) bySecrets.clear();
  bySecrets.set(key, (hiddenReads = memoised((rule: CheckedRule) => secretsReadBy(rule, secrets))));
  return hiddenReads;
}

function secretsReadBy({ fires, approval }: CheckedRule, secrets: readonly Secret[]): string[] {
  const places = [fires, ...approverExpressionsOf(approval)].flatMap(placesReadBy);
  return [...new Set(places.filter((place) => touchesSecret(place, secrets)).map((place) => printRead(place)))];
}
