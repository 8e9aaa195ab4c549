import { createRequire } from 'node:module';
import type * as OpaWasm from '@open-policy-agent/opa-wasm';
import { isJsonArray, isJsonObject } from '#language';
import { mendCalloc } from './mend-calloc.js';

// The package's ES module lacks the `loadPolicySync` that its typings promise.
const { loadPolicySync } = createRequire(import.meta.url)('@open-policy-agent/opa-wasm') as typeof OpaWasm;

const PAGES_A_MEBIBYTE = 16;
/** Past this an evaluation fails, rather than taking the process with it. */
const MAX_PAGES = 512 * PAGES_A_MEBIBYTE;
/** WASM memory never shrinks, so an instance that a large input has swollen is dropped. */
const KEPT_BYTES = 8 * 2 ** 20;

/** Node has this global; only the DOM's typings declare it. */
declare const WebAssembly: { compile(bytes: Uint8Array): Promise<object> };

const utf8 = new TextEncoder();

interface Instance {
  readonly mem: { readonly buffer: ArrayBuffer };
  evaluate(input: ArrayBuffer): unknown;
}

/** A compiled module, and an instance of it that is made on first use and replaced after any failure. */
export class WasmPolicy {
  #instance: Instance | undefined;

  private constructor(
    private readonly module: object,
    private readonly initialPages: number,
  ) {}

  static async load(wasm: Uint8Array): Promise<WasmPolicy> {
    // The module's constants must fit in the first memory, and are smaller than the module.
    return new WasmPolicy(await WebAssembly.compile(mendCalloc(wasm)), 4 + Math.ceil(wasm.length / 2 ** 16));
  }

  /** The value of the entry point for this JSON text. */
  evaluate(input: string): unknown {
    const instance = this.#instance ?? this.instantiate();
    this.#instance = undefined;
    const results = instance.evaluate(utf8.encode(input).buffer);
    if (instance.mem.buffer.byteLength <= KEPT_BYTES) this.#instance = instance;
    return isJsonArray(results) && isJsonObject(results[0]) ? results[0].result : undefined;
  }

  private instantiate(): Instance {
    return loadPolicySync(this.module, { initial: this.initialPages, maximum: MAX_PAGES });
  }
}
