import { approverExpressionsOf, placesReadBy, touchesSecret, type CheckedRule, type Secret } from '#language';

/** The places that a case lists under `concealed`. */
export function secretsAt(paths: readonly string[]): Secret[] {
  return paths.map((path) => ({ path: path.split('.') }));
}

/** The ids of the rules that read one of the places. */
export function rulesReading(rules: readonly CheckedRule[], secrets: readonly Secret[]): Set<string> {
  const reads = ({ fires, approval }: CheckedRule): boolean =>
    [fires, ...approverExpressionsOf(approval)].flatMap(placesReadBy).some((place) => touchesSecret(place, secrets));
  return new Set(secrets.length > 0 ? rules.filter(reads).map(({ id }) => id) : []);
}
