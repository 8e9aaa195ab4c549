import { setTimeout as sleep } from 'node:timers/promises';

type Truthy<T> = Exclude<T, false | 0 | '' | null | undefined>;

/** Polls until the probe gives something truthy, and returns that. A probe that throws ends the wait. */
export async function until<T>(what: string, probe: () => T | Promise<T>, timeoutMs = 60_000): Promise<Truthy<T>> {
  const started = performance.now();
  for (let pauseMs = 10; ; pauseMs = Math.min(pauseMs * 2, 200)) {
    const found = await probe();
    if (found) return found as Truthy<T>;
    if (performance.now() - started > timeoutMs) throw new Error(`Waited ${timeoutMs / 1000} s in vain for ${what}.`);
    await sleep(pauseMs);
  }
}
