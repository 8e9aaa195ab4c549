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
