import type { Program } from '#language';

export interface PolicyCompilerPort {
  /** The programs' Rego as one WASM module, with an entry point for each. */
  compile(...programs: readonly Program[]): Promise<Uint8Array>;
  /** A gzipped OPA bundle of the programs' Rego, which stock OPA runs. It needs no compiler. */
  bundle(programs: readonly Program[], revision: string): Promise<Uint8Array>;
}
