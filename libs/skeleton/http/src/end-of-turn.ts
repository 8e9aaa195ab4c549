let turn: Promise<void> | undefined;

/**
 * Resolves once the event loop has read all that has arrived. Those requests then take each step together, while
 * its code is in the processor's caches. A request that comes alone does not wait.
 */
export function endOfTurn(): Promise<void> {
  return (turn ??= new Promise((resolve) => {
    setImmediate(() => {
      turn = undefined;
      resolve();
    });
  }));
}
