import type { Program } from '#language';

export interface PolicyCompilerPort {
  /** The program's Rego as a WASM module. */
  compile(program: Program): Promise<Uint8Array>;
  /** A gzipped OPA bundle of the programs' Rego, which stock OPA runs. It needs no compiler. */
  bundle(programs: readonly Program[], revision: string): Promise<Uint8Array>;
}
