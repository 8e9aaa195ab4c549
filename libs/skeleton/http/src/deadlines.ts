import { Refusal, routes, type Route } from '#contracts';
import { URGENT, withDeadline, type TransactionOptions } from '#skeleton/runtime';

const DECISION_MS = 8000;

/** An application waits for these before it saves, so a quick 503 serves it better than a late answer. */
const SINGLE_DECISIONS = new Set<Route>([routes.decide, routes.authorize, routes.evaluatePolicy]);

/** The time within which a service answers the route whatever happens, if it promises one. */
export function deadlineOf(route: Route): number | undefined {
  return SINGLE_DECISIONS.has(route) ? DECISION_MS : undefined;
}

/** A batch may be long as a whole, but none of its statements is. */
export function transactionOptionsOf(route: Route): TransactionOptions | undefined {
  return SINGLE_DECISIONS.has(route) || route === routes.decideBatch ? URGENT : undefined;
}

/** The work goes on after a 503, and may still commit. A repeat with the same key then gets its answer. */
export function answerInTime<Outcome>(route: Route, work: Promise<Outcome>): Promise<Outcome> {
  const milliseconds = deadlineOf(route);
  if (milliseconds === undefined) return work;
  return withDeadline(milliseconds, work, () => {
    const message = `No decision was reached within ${milliseconds / 1000} s. Ask again with the same key.`;
    return new Refusal('UNAVAILABLE', message, { retryAfter: 1 });
  });
}
