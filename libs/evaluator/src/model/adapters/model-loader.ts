import { buffer } from 'node:stream/consumers';
import { Inject, Injectable } from '@nestjs/common';
import pLimit from 'p-limit';
import { Refusal, routes, type ResultOf } from '#contracts';
import type { JsonObject, Program } from '#language';
import { BuiltinEngineFactory, OpaWasmEngineFactory } from '#skeleton/policy/adapters';
import type { CompiledProgram, EngineName, PolicyEngineFactory } from '#skeleton/policy/ports';
import { Peers, SETTINGS, sha256, type Settings } from '#skeleton/runtime';
import type { LoadedModel } from '../application/ports.js';
import { Rulebook } from '../domain/rulebook.js';

type Head = ResultOf<typeof routes.modelHead>;
type Manifest = ResultOf<typeof routes.modelManifest>;

const DOWNLOADS_AT_ONCE = 8;
const MANIFEST_READS = 5;

/** Values by key. Those that a finished load did not ask for are dropped. */
class PartCache<Value> {
  private readonly values = new Map<string, Promise<Value>>();
  private readonly wanted = new Set<string>();

  /** Those who ask for one key at once share one value. A failure is not kept. */
  get(key: string, make: () => Promise<Value>): Promise<Value> {
    this.wanted.add(key);
    const value =
      this.values.get(key) ??
      make().catch((error: unknown) => {
        this.values.delete(key);
        throw error;
      });
    this.values.set(key, value);
    return value;
  }

  dropUnwanted(): void {
    for (const key of this.values.keys()) if (!this.wanted.has(key)) this.values.delete(key);
    this.wanted.clear();
  }
}

/** Builds a model from the registry's parts, fetching only those that it does not hold yet. */
@Injectable()
export class ModelLoader {
  /** The registry's version when it last answered. */
  registryVersion = 0;
  private readonly factories: Readonly<Record<EngineName, PolicyEngineFactory>> = {
    builtin: new BuiltinEngineFactory(),
    'opa-wasm': new OpaWasmEngineFactory(),
  };
  private readonly worlds = new PartCache<JsonObject>();
  private readonly programs = new PartCache<Program>();
  private readonly modules = new PartCache<Uint8Array>();
  private readonly compiled = new PartCache<CompiledProgram>();

  constructor(
    private readonly peers: Peers,
    @Inject(SETTINGS) private readonly settings: Settings,
  ) {}

  /** The registry's model, if it is a later version than `loaded`, or the same one on a better engine. */
  async loadAfter(loaded: LoadedModel | undefined): Promise<LoadedModel | undefined> {
    const head = await this.peers.call(routes.modelHead, {});
    this.registryVersion = head.semanticVersion;
    if (!this.supersedes(head, loaded)) return undefined;
    for (let read = 1; ; read++) {
      const manifest = await this.peers.call(routes.modelManifest, {});
      if (!this.supersedes(manifest, loaded)) return undefined;
      try {
        return await this.load(manifest);
      } catch (error) {
        const hasMovedOn = error instanceof Refusal && error.code === 'NOT_FOUND';
        if (!hasMovedOn || read === MANIFEST_READS) throw error;
      }
    }
  }

  private supersedes(head: Head, loaded: LoadedModel | undefined): boolean {
    if (!loaded || head.semanticVersion > loaded.book.semanticVersion) return true;
    if (head.semanticVersion < loaded.book.semanticVersion) {
      throw new Error(`The registry has gone back to v${head.semanticVersion}. Restart this evaluator to follow it.`);
    }
    return loaded.engine.name === 'builtin' && this.engineFor(head) === 'opa-wasm';
  }

  private engineFor({ compiled }: Head): EngineName {
    const { BYLAW_ENGINE: chosen } = this.settings;
    if (chosen !== 'auto') return chosen;
    return compiled ? 'opa-wasm' : 'builtin';
  }

  private async load(manifest: Manifest): Promise<LoadedModel> {
    const { semanticVersion } = manifest;
    const engineName = this.engineFor(manifest);
    if (engineName === 'opa-wasm' && !manifest.compiled) {
      throw new Error(`Version ${semanticVersion} is not compiled yet, and BYLAW_ENGINE=opa-wasm does not fall back.`);
    }
    const world = await this.worlds.get(manifest.world, () => this.json(manifest.world));
    const parts = await pLimit(DOWNLOADS_AT_ONCE).map(manifest.programs, ({ program, wasm }) =>
      this.part(program, engineName === 'opa-wasm' ? wasm : undefined),
    );
    const engine = await this.factories[engineName].create(parts);
    for (const cache of [this.worlds, this.programs, this.modules, this.compiled]) cache.dropUnwanted();
    const programs = parts.map(({ program }) => program);
    const modules = new Map(parts.map(({ program, wasm }) => [program.name, wasm]));
    return { book: new Rulebook(semanticVersion, programs, world), engine, modules };
  }

  /** Engines know a part by its identity, so an unchanged one must stay the same object. */
  private async part(programHash: string, wasmHash: string | undefined): Promise<CompiledProgram> {
    const program = await this.programs.get(programHash, () => this.json(programHash));
    const wasm = wasmHash === undefined ? undefined : await this.modules.get(wasmHash, () => this.download(wasmHash));
    return this.compiled.get(`${programHash} ${wasmHash ?? ''}`, () => Promise.resolve({ program, wasm }));
  }

  private async json<Value>(hash: string): Promise<Value> {
    // The hash shows that these are the very bytes that the registry wrote from a value of this type.
    return JSON.parse(new TextDecoder().decode(await this.download(hash))) as Value;
  }

  private async download(hash: string): Promise<Uint8Array> {
    const { content } = await this.peers.call(routes.modelPart, { params: { hash } });
    const isWhole = typeof content === 'string' || content instanceof Uint8Array;
    const bytes = isWhole ? Buffer.from(content) : await buffer(content);
    if (sha256(bytes) !== hash) throw new Error(`The part ${hash} of the model arrived with another hash.`);
    return bytes;
  }
}
