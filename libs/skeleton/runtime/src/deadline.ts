const STEP_MS = 500;

/**
 * Calls `expire` after the given time, and returns a function that cancels it. The time is counted in short steps, and
 * a step that ends late counts as one. So a process that was busy or paused reads the answers that arrived meanwhile,
 * where a plain timer would fire first and blame the other side.
 */
export function setDeadline(milliseconds: number, expire: () => void): () => void {
  let timer: NodeJS.Timeout;
  const wait = (left: number): void => {
    timer = left > STEP_MS ? setTimeout(wait, STEP_MS, left - STEP_MS) : setTimeout(expire, left);
  };
  wait(milliseconds);
  return () => clearTimeout(timer);
}

/** Settles as `work` does, or rejects with what `expire` returns. The work itself is not stopped. */
export function withDeadline<Result>(
  milliseconds: number,
  work: Promise<Result>,
  expire: () => Error,
): Promise<Result> {
  return new Promise((resolve, reject) => {
    const cancel = setDeadline(milliseconds, () => reject(expire()));
    work.then(cancel, cancel);
    work.then(resolve, reject);
  });
}

/** Waits for work that never rejects, such as a round of a task, but no longer than this. Answers whether it has ended. */
export function endsWithin(milliseconds: number, work: Promise<unknown>): Promise<boolean> {
  return new Promise((resolve) => {
    const cancel = setDeadline(milliseconds, () => resolve(false));
    void work.then(() => {
      cancel();
      resolve(true);
    });
  });
}
