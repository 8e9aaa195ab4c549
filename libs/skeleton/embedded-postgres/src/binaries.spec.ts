import { execFileSync } from 'node:child_process';
import { chmodSync, cpSync, existsSync, lstatSync, mkdirSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { scratchFolder } from '#testing';
import { accountFor } from './account.js';
import { binariesPackage, runnableBinaries } from './binaries.js';

describe('the binaries of a package that was installed without scripts, in a private folder', () => {
  const bare = join(scratchFolder(), 'package');
  const caches = mkdtempSync(join(tmpdir(), 'bylaw-caches-'));
  let account;

  beforeAll(async () => {
    chmodSync(caches, 0o755);
    cpSync(binariesPackage(), bare, { recursive: true, filter: (path) => !lstatSync(path).isSymbolicLink() });
    account = await accountFor(join(bare, 'no cluster'), ['no-such-user', 'nobody']);
  });
  afterAll(() => rmSync(caches, { recursive: true }));

  it('run from one copy in a cache, and the package stays as it was', async () => {
    const before = readdirSync(bare, { recursive: true });
    const cache = join(caches, 'with a space');
    const [first, second] = await Promise.all([1, 2].map(() => runnableBinaries(bare, account, [cache])));

    expect(execFileSync(join(first, 'initdb'), ['--version'], { ...account, cwd: '/' }).toString()).toMatch(/ 16\./);
    expect(second).toBe(first);
    expect(readdirSync(cache)).toHaveLength(1);
    expect(readdirSync(bare, { recursive: true })).toEqual(before);
    expect(lstatSync(join(bare, '..')).mode & 0o777).toBe(0o700);
  });

  it('are not put in a cache that others may write to', async () => {
    const open = join(caches, 'open');
    mkdirSync(open);
    chmodSync(open, 0o777);
    await expect(runnableBinaries(bare, account, [open])).rejects.toThrow(`others may write to ${open}`);
    expect(existsSync(open) && readdirSync(open)).toEqual([]);
  });
});
