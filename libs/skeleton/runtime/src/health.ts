import type { ResultOf, routes } from '#contracts';
import { endsWithin } from './deadline.js';
import { messageOf } from './system.js';

export type HealthReport = ResultOf<typeof routes.readiness>;
type State = HealthReport['checks'][string];

export interface HealthCheck {
  /** Whether the service cannot do its job without it. */
  readonly vital: boolean;
  /** Throws while it is down. May return a word on its state. */
  probe(): Promise<string | undefined> | string | undefined;
}

/** Below the 5 seconds that the image and the manifests wait, so that they hear which check hangs. */
const PATIENCE_MS = 3000;

export class Health {
  private readonly checks = new Map<string, HealthCheck>();

  watch(name: string, check: HealthCheck): void {
    this.checks.set(name, check);
  }

  async report(): Promise<HealthReport> {
    const results = await Promise.all(
      [...this.checks].map(async ([name, check]) => ({ name, vital: check.vital, state: await stateOf(check) })),
    );
    const down = results.filter(({ state }) => state.status === 'down');
    return {
      status: down.some(({ vital }) => vital) ? 'down' : down.length > 0 ? 'degraded' : 'up',
      checks: Object.fromEntries(results.map(({ name, state }) => [name, state])),
    };
  }
}

async function stateOf(check: HealthCheck): Promise<State> {
  const state = probe(check);
  if (await endsWithin(PATIENCE_MS, state)) return state;
  return { status: 'down', detail: `No answer within ${PATIENCE_MS / 1000} s.` };
}

async function probe(check: HealthCheck): Promise<State> {
  try {
    return { status: 'up', detail: await check.probe() };
  } catch (error) {
    return { status: 'down', detail: messageOf(error) };
  }
}
