import { setImmediate as nextTurn } from 'node:timers/promises';
import { Inject, Injectable, type OnModuleDestroy, type OnModuleInit } from '@nestjs/common';
import pLimit from 'p-limit';
import { Refusal } from '#contracts';
import { regoOf, type Program } from '#language';
import type { PolicyCompilerPort } from '#skeleton/policy/ports';
import { BackgroundTask, Logger, messageOf, SETTINGS, SettingsError, sha256, type Settings } from '#skeleton/runtime';
import { packsOf } from '../domain/packs.js';
import { LatestModelCache } from './latest-model-cache.js';
import { ModuleStore, OpaTools } from './ports.js';

const BACKFILL_EVERY_MS = 10_000;
const BUILDS_AT_ONCE = 4;

/** Sees to it that each program has its WASM module, wherever there is a compiler. */
@Injectable()
export class ModuleBuilder implements OnModuleInit, OnModuleDestroy {
  private readonly regoHashes = new WeakMap<Program, string>();
  /** Covers what was published while there was no compiler, and Rego that a new release writes differently. It prunes too. */
  private readonly backfill: BackgroundTask;
  private compiler: PolicyCompilerPort | undefined;

  constructor(
    private readonly tools: OpaTools,
    private readonly store: ModuleStore,
    private readonly current: LatestModelCache,
    @Inject(SETTINGS) private readonly settings: Settings,
    logger: Logger,
  ) {
    this.backfill = new BackgroundTask({
      name: 'registry.compile',
      everyMs: BACKFILL_EVERY_MS,
      logger,
      run: (stopping) => this.buildCurrent(stopping),
    });
  }

  async onModuleInit(): Promise<void> {
    const { compiler } = this.tools;
    if (this.settings.BYLAW_ENGINE === 'builtin') return;
    if (this.settings.BYLAW_ENGINE === 'opa-wasm') {
      this.use(await compiler);
      if (!this.compiler)
        throw new SettingsError('BYLAW_ENGINE=opa-wasm needs the OPA compiler: run `bylaw setup opa`.');
      await this.backfill.runNow();
    } else if (compiler instanceof Promise) {
      void compiler.then((built) => this.use(built));
    } else {
      this.use(compiler);
    }
  }

  onModuleDestroy(): Promise<void> {
    return this.backfill.stop();
  }

  /** The hash of each program's module, where it has one. */
  async wasmHashes(programs: readonly Program[]): Promise<(string | undefined)[]> {
    const regoHashes: string[] = [];
    for (const program of programs) {
      // Writing the Rego of a whole model takes long, and decisions may share this thread.
      if (!this.regoHashes.has(program)) await nextTurn();
      regoHashes.push(this.regoHashOf(program));
    }
    const stored = await this.store.wasmHashes(regoHashes);
    return regoHashes.map((hash) => stored.get(hash));
  }

  async build(programs: readonly Program[], stopping?: AbortSignal): Promise<void> {
    const { compiler } = this;
    if (!compiler) return;
    const built = await this.wasmHashes(programs);
    const missing = programs.filter((_, index) => built[index] === undefined);
    const failures: unknown[] = [];
    // Every build is awaited, so that none outlives the transaction that it writes in.
    await pLimit(BUILDS_AT_ONCE).map(packsOf(missing), async (pack) => {
      if (failures.length > 0) return;
      await this.buildPack(compiler, pack, stopping).catch((error: unknown) => failures.push(error));
    });
    if (failures.length > 0) throw failures[0];
  }

  /** Where a pack fails, its programs are built singly, so that the refusal names the one at fault. */
  private async buildPack(
    compiler: PolicyCompilerPort,
    pack: readonly Program[],
    stopping?: AbortSignal,
  ): Promise<void> {
    if (stopping?.aborted) return;
    const programs = pack.map(({ name }) => name);
    const wasm = await compiler.compile(...pack).catch((cause: unknown) => {
      if (pack.length > 1) return undefined;
      const message = `OPA could not compile ${JSON.stringify(programs[0])}, so nothing changed: ${messageOf(cause)}`;
      throw new Refusal('UNAVAILABLE', message, { cause });
    });
    const regoHashes = pack.map((program) => this.regoHashOf(program));
    if (wasm) await this.store.add({ programs, regoHashes, wasmHash: sha256(wasm), wasm });
    else for (const program of pack) await this.buildPack(compiler, [program], stopping);
  }

  private use(compiler: PolicyCompilerPort | undefined): void {
    this.compiler = compiler;
    if (compiler) this.backfill.start();
  }

  private async buildCurrent(stopping: AbortSignal): Promise<void> {
    const { model } = await this.current.read();
    const programs = model.programs();
    await this.build(programs, stopping);
    await this.store.prune(programs.map((program) => this.regoHashOf(program)));
  }

  private regoHashOf(program: Program): string {
    const hash = this.regoHashes.get(program) ?? sha256(regoOf(program));
    this.regoHashes.set(program, hash);
    return hash;
  }
}
