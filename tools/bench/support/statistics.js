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

/** A figure as it is printed. */
export const printed = (value) => Number(value.toPrecision(3));

/** Of the printed medians, so that a reader can work it out again. */
export const ratioOf = (ours, theirs) => printed(median(ours)) / printed(median(theirs));

/** Adds each ratio's worst value over the workloads, which is what its target is for. */
export function withWorstRatios(figures, targets) {
  const worst = Object.entries(targets).map(([name, atLeast]) => {
    const values = figures.filter((figure) => figure.name.startsWith(`${name}, `)).map(({ value }) => value);
    return { name, value: Math.min(...values), unit: 'ratio', atLeast };
  });
  return [...worst, ...figures];
}

export const figureOf = (workload) => (name, value, unit, target) => ({
  name: `${name}, ${workload.name}`,
  value,
  unit,
  ...target,
});
