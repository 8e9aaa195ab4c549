import { invalid, Refusal } from './refusal.js';

/** Refuses a request that is pinned to any version but the current one. */
export function requireVersion(asked: number | undefined, current: number): void {
  if (asked === undefined || asked === current) return;
  if (asked > current) {
    throw invalid('version', 'FUTURE_VERSION', `Version ${asked} does not exist yet: the model is at v${current}.`);
  }
  const message = `Semantic model has advanced to v${current}`;
  throw new Refusal('CONFLICT', message, { details: [{ field: 'version', code: 'STALE_VERSION', message }] });
}
