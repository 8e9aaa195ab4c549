export function percentile(values, fraction) {
  const sorted = Float64Array.from(values).sort();
  return sorted[Math.max(0, Math.ceil(fraction * sorted.length) - 1)];
}

export const median = (values) => percentile(values, 0.5);

/** The milliseconds that each of `times` runs of `work` takes, one after another. */
export async function timings(times, work) {
  const taken = [];
  for (let run = 0; run < times; run++) {
    const started = performance.now();
    await work(run);
    taken.push(performance.now() - started);
  }
  return taken;
}

/**
 * Five results of each named function, after one that warms it up. They take turns, so that a slow spell of the
 * machine falls on all alike.
 */
export async function interleaved(contenders) {
  const results = Object.fromEntries(Object.keys(contenders).map((name) => [name, []]));
  for (let round = 0; round <= 5; round++) {
    for (const [name, run] of Object.entries(contenders)) {
      const result = await run();
      if (round > 0) results[name].push(result);
    }
  }
  return results;
}

/** Of the ratios round by round. */
export const medianRatio = (ours, theirs) => median(ours.map((value, round) => value / theirs[round]));

/** A named ratio with its target on the first workload, and a plain figure beside it on another. */
export function ratioFigure(name, value, atLeast, workload) {
  return workload.isNamed
    ? { name, value, unit: 'ratio', atLeast }
    : { name: `${name}, ${workload.name}`, value, unit: 'times' };
}
