import type { Page, QueryOf, routes, TestChange } from '#contracts';
import type { Concept } from '#language';
import type { PolicyCompilerPort } from '#skeleton/policy/ports';
import type { LastChange } from '../domain/console-edits.js';
import type { Tests } from '../domain/test-files.js';
import type { Version } from '../domain/version.js';

export interface ConceptChanges {
  readonly upserted: readonly Concept[];
  readonly removed: readonly Pick<Concept, 'name'>[];
  readonly tests?: readonly TestChange[];
}

/** Every version of the model. Nothing in it is lost or rewritten, but for the names of people who are erased. */
export abstract class ModelHistory {
  abstract latest(): Promise<Version>;
  /** Rejects with `NOT_FOUND` where there is no such version. */
  abstract get(semanticVersion: number): Promise<Version>;
  abstract list(query: QueryOf<typeof routes.listVersions>): Promise<Page<Version>>;
  abstract conceptsAt(semanticVersion: number): Promise<Concept[]>;
  /** The concepts of version `at` that version `other` lacks, or holds in another revision. */
  abstract conceptsDiffering(at: number, other: number): Promise<Concept[]>;
  abstract testsAt(semanticVersion: number): Promise<Tests>;
  /** The names of the concepts, and the paths of the tests, that a later version has added, changed or removed. */
  abstract changedSince(semanticVersion: number): Promise<string[]>;
  /** Of those names and paths that the model has ever held. */
  abstract lastChanges(names: readonly string[]): Promise<LastChange[]>;
  abstract append(version: Version, changes: ConceptChanges): Promise<void>;
}

export interface WasmModule {
  /** The names of those that it holds, and the hash of each one's Rego. */
  readonly programs: readonly string[];
  readonly regoHashes: readonly string[];
  readonly wasmHash: string;
  readonly wasm: Uint8Array;
}

/** Compiled programs, by the hash of their Rego. It is a cache: what is missing can be built again. */
export abstract class ModuleStore {
  /** The hash of the module of each of these Rego hashes that has one. */
  abstract wasmHashes(regoHashes: readonly string[]): Promise<Map<string, string>>;
  abstract read(wasmHash: string): Promise<Uint8Array | undefined>;
  abstract add(module: WasmModule): Promise<void>;
  /** Drops the modules that later builds have replaced for every program in them, unless they hold such Rego. */
  abstract prune(keptRegoHashes: readonly string[]): Promise<void>;
}

export abstract class OpaTools {
  /** A promise stands for a compiler that is still being built. */
  abstract readonly compiler: PolicyCompilerPort | Promise<PolicyCompilerPort | undefined> | undefined;
  abstract readonly bundle: PolicyCompilerPort['bundle'];
}
