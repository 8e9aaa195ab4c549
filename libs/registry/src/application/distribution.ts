import { Injectable } from '@nestjs/common';
import { notFound, type ResultOf, type routes } from '#contracts';
import { sha256 } from '#skeleton/runtime';
import { LatestModelCache } from './latest-model-cache.js';
import { ModuleBuilder } from './module-builder.js';
import { ModuleStore } from './ports.js';

/** Offers the current model to evaluators as parts that are named by their hashes, so each fetches only what is new. */
@Injectable()
export class ModelDistribution {
  private readonly hashes = new WeakMap<object, string>();
  private compiledVersion: number | undefined;

  constructor(
    private readonly current: LatestModelCache,
    private readonly builder: ModuleBuilder,
    private readonly modules: ModuleStore,
  ) {}

  async head(): Promise<ResultOf<typeof routes.modelHead>> {
    const { version } = await this.current.read();
    if (version.semanticVersion === this.compiledVersion)
      return { semanticVersion: this.compiledVersion, compiled: true };
    const { semanticVersion, compiled } = await this.manifest();
    return { semanticVersion, compiled };
  }

  async manifest(): Promise<ResultOf<typeof routes.modelManifest>> {
    const { version, model } = await this.current.read();
    const programs = model.programs();
    const wasmHashes = await this.builder.wasmHashes(programs);
    const compiled = wasmHashes.every((hash) => hash !== undefined);
    if (compiled) this.compiledVersion = version.semanticVersion;
    return {
      semanticVersion: version.semanticVersion,
      compiled,
      world: this.hashOf(model.world()),
      programs: programs.map((program, index) => ({
        name: program.name,
        program: this.hashOf(program),
        wasm: wasmHashes[index],
      })),
    };
  }

  async part(hash: string): Promise<Uint8Array> {
    const { model } = await this.current.read();
    const value = [model.world(), ...model.programs()].find((candidate) => this.hashOf(candidate) === hash);
    const bytes = value ? Buffer.from(JSON.stringify(value)) : await this.modules.read(hash);
    if (!bytes) throw notFound('part of the current model', hash);
    return bytes;
  }

  private hashOf(value: object): string {
    const hash = this.hashes.get(value) ?? sha256(JSON.stringify(value));
    this.hashes.set(value, hash);
    return hash;
  }
}
