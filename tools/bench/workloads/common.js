import { readFileSync } from 'node:fs';

export const REQUESTS = 1000;
export const ACTOR = { id: 'bench', roles: ['bylaw:admin'] };

/** Whole numbers below a bound, the same in every run. */
export function dice(seed) {
  return (bound) => Math.floor(((seed = (Math.imul(seed, 1_664_525) + 1_013_904_223) >>> 0) / 2 ** 32) * bound);
}

/** A condition of json-rules-engine. */
export const fact = (name, operator, value, path) => ({
  fact: name,
  operator,
  value,
  ...(path && { path: `$.${path}` }),
});

export const textOf = (path) => readFileSync(new URL(path, import.meta.url), 'utf8');
