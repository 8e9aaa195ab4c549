import { execFile } from 'node:child_process';
import { mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { availableParallelism, tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import pLimit from 'p-limit';
import { regoEntrypoint, regoOf, type Program } from '#language';
import type { PolicyCompilerPort } from '#skeleton/policy/ports';
import { failure } from '../engine.js';
import { fileIn } from './archive.js';
import { regoBundle } from './bundle.js';
import { probesFor } from './runtime-faults.js';
import { WasmPolicy } from './wasm-policy.js';

const DEFAULT_TIMEOUT_MS = 120_000;

/** Runs the real `opa build -t wasm`, one build a core at most. */
export class OpaCompiler implements PolicyCompilerPort {
  readonly #limit = pLimit(availableParallelism());
  #isProbed = false;

  constructor(
    private readonly opaPath: string,
    private readonly timeoutMs = DEFAULT_TIMEOUT_MS,
  ) {}

  async compile(...programs: readonly Program[]): Promise<Uint8Array> {
    try {
      return await this.#limit(() => this.build(programs));
    } catch (cause) {
      throw failure(`OPA could not compile ${programs.map(({ name }) => `"${name}"`).join(', ')}`, cause);
    }
  }

  bundle(programs: readonly Program[], revision: string): Promise<Uint8Array> {
    return regoBundle(programs, revision);
  }

  private async build(programs: readonly Program[]): Promise<Uint8Array> {
    const folder = await mkdtemp(join(tmpdir(), 'bylaw-opa-'));
    try {
      const args = ['build', '-t', 'wasm', '-o', 'out.tar.gz'];
      const modules = programs.map((program) => ({ entrypoint: regoEntrypoint(program), rego: regoOf(program) }));
      for (const [index, { entrypoint, rego }] of [...modules, ...probesFor(modules)].entries()) {
        await writeFile(join(folder, `${index}.rego`), rego);
        args.push('-e', entrypoint, `${index}.rego`);
      }
      await this.run(args, folder);
      const wasm = await fileIn(await readFile(join(folder, 'out.tar.gz')), 'policy.wasm');
      // A faulty runtime is the compiler's, so one module shows it, before any version depends on it.
      if (!this.#isProbed) await WasmPolicy.load(wasm);
      this.#isProbed = true;
      return wasm;
    } finally {
      await rm(folder, { recursive: true, force: true });
    }
  }

  /** It runs in the build's folder, since OPA writes the source's path into the module. */
  private run(args: readonly string[], cwd: string): Promise<void> {
    const command = /[\\/]/.test(this.opaPath) ? resolve(this.opaPath) : this.opaPath;
    return new Promise((done, reject) => {
      execFile(command, args, { cwd, timeout: this.timeoutMs, killSignal: 'SIGKILL' }, (error, stdout, stderr) => {
        if (!error) done();
        else if (error.killed) reject(new Error(`it took more than ${this.timeoutMs / 1000} s`));
        else reject(new Error(`${stdout}${stderr}`.trim().slice(0, 2000) || error.message));
      });
    });
  }
}
