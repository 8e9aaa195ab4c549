const QUIET_MS = 60_000;
const MOST_REMEMBERED = 1000;
const lastSaid = new Map<string, number>();

/** A process warning. The same one is given at most once a minute, since it may come with every write. */
export function warn(message: string): void {
  const now = performance.now();
  if (now - (lastSaid.get(message) ?? -Infinity) < QUIET_MS) return;
  if (lastSaid.size >= MOST_REMEMBERED) lastSaid.clear();
  lastSaid.set(message, now);
  process.emitWarning(message, 'BylawWarning');
}
