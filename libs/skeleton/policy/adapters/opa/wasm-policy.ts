import { TABLE_DATA } from '#language';
import { mendRuntime, probeOf, RUNTIME_FAULTS, type RuntimeFault } from './runtime-faults.js';
import { isOutOfMemory, PAGE_BYTES, WasmInstance } from './wasm-instance.js';

/** Node has this global; only the DOM's typings declare it. */
declare const WebAssembly: { compile(bytes: Uint8Array): Promise<object> };

const MEBIBYTE = 2 ** 20;

/**
 * OPA's runtime grows its memory by one page at a time, and V8 answers every few pages with a full garbage collection.
 * So only a small heap grows. A larger one is reserved whole, which costs nothing until it is written.
 */
const SMALL_HEAP = 4 * MEBIBYTE;
const LARGE_HEAP = 64 * MEBIBYTE;
/** Past this an evaluation fails, rather than taking the process with it. */
const LARGEST_HEAP = 512 * MEBIBYTE;
/** In characters. A longer input is not tried on the small heap. */
const SMALL_INPUT = 32_768;

/** The most that a byte of JSON takes once the runtime has parsed it. */
const PARSED_BYTES = 32;

/** WASM memory never shrinks, so only the last large instance of the thread is kept. */
let spare: { readonly policy: WasmPolicy; readonly instance: WasmInstance } | undefined;

/** A compiled module, and instances of it that are made on first use and replaced after any failure. */
export class WasmPolicy {
  #small: WasmInstance | undefined;
  /** The JSON of each table's index, by its digest. */
  readonly #tables = new Map<string, string>();

  private constructor(
    private readonly module: object,
    private readonly ownPages: number,
  ) {}

  /** Mends the known faults of the module's runtime, and refuses it if one of them still shows. */
  static async load(wasm: Uint8Array): Promise<WasmPolicy> {
    const policy = await WasmPolicy.unmended(mendRuntime(wasm));
    const [fault] = policy.faults();
    if (!fault) return policy;
    throw new Error(
      `its WASM runtime ${fault.effect}, and cannot be mended. Use the OPA that "bylaw setup opa" builds`,
    );
  }

  static async unmended(wasm: Uint8Array): Promise<WasmPolicy> {
    // The module's constants must fit in the first memory, and are smaller than the module.
    return new WasmPolicy(await WebAssembly.compile(wasm), 4 + Math.ceil(wasm.length / PAGE_BYTES));
  }

  /** Those that the probes in the module show. */
  faults(): RuntimeFault[] {
    const instance = this.instantiate(0);
    return RUNTIME_FAULTS.filter((fault) => {
      const { entrypoint } = probeOf(fault);
      if (!instance.has(entrypoint)) return false;
      instance.soil();
      try {
        return instance.evaluate(entrypoint, fault.input) !== true;
      } catch {
        return true;
      }
    });
  }

  /** Puts tables into `data`, where they are parsed once for each instance, and not for each decision. */
  supply(tables: readonly { readonly digest: string; readonly index: string }[]): void {
    for (const { digest, index } of tables.filter((table) => !this.#tables.has(table.digest))) {
      this.#tables.set(digest, index);
      this.#small = undefined;
      if (spare?.policy === this) spare = undefined;
    }
  }

  /** The value of an entry point for this JSON text. */
  evaluate(entrypoint: string, input: string, hasPatterns = false): unknown {
    try {
      if (input.length <= SMALL_INPUT) return this.onSmallHeap(entrypoint, input, hasPatterns);
    } catch (cause) {
      if (!isOutOfMemory(cause)) throw cause;
    }
    try {
      return this.onLargeHeap(entrypoint, input);
    } catch (cause) {
      if (!isOutOfMemory(cause)) throw cause;
    }
    return this.instantiate(LARGEST_HEAP).evaluate(entrypoint, input);
  }

  private onSmallHeap(entrypoint: string, input: string, hasPatterns: boolean): unknown {
    const instance = this.#small ?? this.instantiate(0);
    this.#small = undefined;
    if (hasPatterns && instance.heapSize > SMALL_HEAP / 2) instance.emptyHeap();
    const result = hasPatterns ? instance.evaluateOnHeap(entrypoint, input) : instance.evaluate(entrypoint, input);
    this.#small = instance;
    return result;
  }

  private onLargeHeap(entrypoint: string, input: string): unknown {
    const instance = spare?.policy === this ? spare.instance : this.instantiate(LARGE_HEAP);
    spare = undefined;
    const result = instance.evaluate(entrypoint, input);
    spare = { policy: this, instance };
    return result;
  }

  private instantiate(reserved: number): WasmInstance {
    const tables = [...this.#tables].map(([digest, index]) => `"${digest}":${index}`).join();
    const data = tables ? new TextEncoder().encode(`{"${TABLE_DATA}":{${tables}}}`) : undefined;
    const dataPages = Math.ceil((PARSED_BYTES * (data?.length ?? 0)) / PAGE_BYTES);
    const pagesWith = (heap: number): number => this.ownPages + dataPages + heap / PAGE_BYTES;
    const instance = new WasmInstance(this.module, {
      initial: pagesWith(reserved),
      maximum: pagesWith(Math.max(reserved, SMALL_HEAP)),
    });
    if (data) instance.setData(data.buffer);
    return instance;
  }
}
