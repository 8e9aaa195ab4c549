import { chmodSync, copyFileSync, mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { opaPath, startProcess, testEnvironment, WORKSPACE, type Environment, type Running } from '#testing';

/**
 * As near to a container as a plain process comes: it has only its image's files, programs and variables, and where
 * the tests run as root, also its user, who can write to nothing of the image. Its volumes are folders.
 */
export class Containers {
  /** Not a scratch folder, which another user could not enter. */
  private readonly root = mkdtempSync(join(tmpdir(), 'bylaw-images-'));

  async assemble(): Promise<void> {
    await testEnvironment(); // Waits for the build.
    chmodSync(this.root, 0o755);
    const { code, stderr } = await startProcess(process.execPath, [
      join(WORKSPACE, 'docker/assemble.js'),
      join(this.root, 'images'),
    ]).ended;
    if (code !== 0) throw new Error(stderr);
    for (const [name, path] of Object.entries({ node: process.execPath, opa: opaPath() })) {
      mkdirSync(join(this.root, name));
      copyFileSync(path, join(this.root, name, name));
    }
  }

  filesOf(image): string {
    return join(this.root, image.copies['/app']);
  }

  run(
    image,
    variables: Environment,
    { args = [], volumes = [] }: { args?: string[]; volumes?: string[] } = {},
  ): Running {
    const mounts = mkdtempSync(join(this.root, 'mounts-'));
    chmodSync(mounts, 0o755);
    for (const volume of volumes) {
      mkdirSync(join(mounts, volume));
      chmodSync(join(mounts, volume), 0o777);
    }
    const programs = '/usr/local/bin/opa' in image.copies ? ['node', 'opa'] : ['node'];
    const env = {
      ...Object.fromEntries(Object.keys(process.env).map((name) => [name, undefined])),
      ...image.env,
      ...variables,
      HOST: '127.0.0.1',
      PATH: programs.map((name) => join(this.root, name)).join(':'),
      HOME: join(mounts, 'home'),
      TMPDIR: join(mounts, 'tmp'),
      BYLAW_DATA_DIR: join(mounts, image.env.BYLAW_DATA_DIR),
    };
    const [uid, gid] = image.user.split(':').map(Number);
    const [program, ...rest] = image.entrypoint;
    return startProcess(program, [...rest, ...args], {
      cwd: this.filesOf(image),
      env,
      user: process.getuid() === 0 ? { uid, gid } : undefined,
    });
  }

  remove(): void {
    rmSync(this.root, { recursive: true, force: true, maxRetries: 5 });
  }
}
