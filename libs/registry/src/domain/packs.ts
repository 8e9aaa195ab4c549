import type { Program } from '#language';

/** A build of this many takes a second or two, so a large model still keeps every core busy. */
const MOST_RULES = 1000;
const MOST_PROGRAMS = 50;

/**
 * Groups the programs that are to be built, so that each group becomes one WASM module. Every module carries OPA's
 * whole runtime: fewer of them are quicker to build, take less memory, and stay in the processor's caches.
 */
export function packsOf(programs: readonly Program[]): Program[][] {
  const packs: Program[][] = [];
  let rules = 0;
  for (const program of programs) {
    const pack = packs.at(-1);
    rules += program.rules.length;
    if (pack && pack.length < MOST_PROGRAMS && rules <= MOST_RULES) {
      pack.push(program);
    } else {
      packs.push([program]);
      rules = program.rules.length;
    }
  }
  return packs;
}
