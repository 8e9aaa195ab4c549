import { parseDecimal, TABLE_DATA, type Input } from '#language';
import { mendRuntime, probeOf, RUNTIME_FAULTS, type RuntimeFault } from './runtime-faults.js';
import { isOutOfMemory, PAGE_BYTES, WasmInstance } from './wasm-instance.js';
import { InputTooLarge } from './wasm-values.js';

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
/** A larger input is not tried on the small heap. */
const SMALL_INPUT = SMALL_HEAP / 16;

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
    const effect = policy.sharesValues() ? policy.faults()[0]?.effect : 'lays out its values in an unknown way';
    if (effect === undefined) return policy;
    throw new Error(`its WASM runtime ${effect}, and cannot be mended. Use the OPA that "bylaw setup opa" builds`);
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
        return instance.evaluate(entrypoint, (builder) => builder.scalar(parseDecimal(fault.input) ?? null)) !== true;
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

  /** The value of an entry point. */
  evaluate(entrypoint: string, input: Input, hasPatterns = false): unknown {
    try {
      return this.onSmallHeap(entrypoint, input, hasPatterns);
    } catch (cause) {
      if (!isOutOfMemory(cause) && !(cause instanceof InputTooLarge)) throw cause;
    }
    try {
      return this.onLargeHeap(entrypoint, input);
    } catch (cause) {
      if (!isOutOfMemory(cause)) throw cause;
    }
    return this.instantiate(LARGEST_HEAP).evaluate(entrypoint, input);
  }

  private sharesValues(): boolean {
    try {
      return this.instantiate(0).sharesValues();
    } catch {
      return false;
    }
  }

  private onSmallHeap(entrypoint: string, input: Input, hasPatterns: boolean): unknown {
    const instance = (this.#small ??= this.instantiate(0));
    if (!hasPatterns || instance.heapSize > SMALL_HEAP / 2) instance.emptyHeap();
    try {
      return instance.evaluate(entrypoint, input, SMALL_INPUT);
    } catch (cause) {
      if (!(cause instanceof InputTooLarge)) this.#small = undefined;
      throw cause;
    }
  }

  private onLargeHeap(entrypoint: string, input: Input): unknown {
    const instance = spare?.policy === this ? spare.instance : this.instantiate(LARGE_HEAP);
    spare = undefined;
    instance.emptyHeap();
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
