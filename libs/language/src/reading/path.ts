/** One spelling for each file, whatever the slashes, dots and accents in its path. */
export function normalPath(path: string): string {
  const steps: string[] = [];
  for (const step of path.normalize().split(/[\\/]/)) {
    if (step === '..' && steps.length > 0 && steps.at(-1) !== '..') steps.pop();
    else if (step !== '.' && step !== '') steps.push(step);
  }
  return steps.join('/');
}
