// Installed from a git URL with scripts skipped, the package holds its sources and no build. Its first command makes one.
import { cpSync, existsSync, mkdtempSync, renameSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { NX_ENV } from '../workspace/prepare.js';
import { ROOT, run } from '../workspace/run.js';

/** The tools go into a temporary folder, so the application's own node_modules stays as npm made it. */
export async function buildInstalled() {
  console.error(
    'bylaw: This copy was installed without its build, so it is built now. That takes a minute or two, once.',
  );
  console.error('bylaw: npm fetches the build tools into a temporary folder, and runs none of their install scripts.');
  const staging = mkdtempSync(join(ROOT, '.dist-'));
  const buildFolder = mkdtempSync(join(tmpdir(), 'bylaw-build-'));
  const clearUp = () => [staging, buildFolder].forEach((folder) => rmSync(folder, { recursive: true, force: true }));
  process.on('exit', clearUp);

  const isSource = (path) => path === ROOT || !/^(node_modules|\.dist-.*)$/.test(basename(path));
  cpSync(ROOT, buildFolder, { recursive: true, filter: isSource });
  // Under npx, npm's settings for the application are in the environment.
  const here = ['--prefix', buildFolder, '--global=false', '--workspaces=false'];
  const install = [
    'install',
    '--ignore-scripts',
    '--include=dev',
    '--include=optional',
    '--prefer-offline',
    '--no-audit',
  ];
  const options = { cwd: buildFolder, env: NX_ENV, quiet: true };
  if (!(await run(['npm', ...install, ...here], options)) || !(await run(['npm', 'run', 'build', ...here], options))) {
    throw new Error('The build failed. Install a tarball from "npm pack" instead, which needs none.');
  }
  cpSync(join(buildFolder, 'dist'), join(staging, 'dist'), { recursive: true });
  // Another first command may have been quicker.
  if (!existsSync(join(ROOT, 'dist'))) renameSync(join(staging, 'dist'), join(ROOT, 'dist'));
  clearUp();
}
