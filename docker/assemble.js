// Lays out the files of each app's image in <folder>/<app>, from a workspace that is installed and built.
// The Dockerfile and the tests both run this, so the tests start the very files that an image holds.
import { copyFileSync, existsSync, linkSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { needsOf, readJson } from './needs.js';

/** The apps, and the folders that each reads without importing from them. It runs without those that are not built. */
const APPS = {
  gateway: ['dist/apps/console'],
  'semantic-registry': [],
  'policy-evaluator': [],
  documentation: [],
  analytics: [],
  cli: ['dist/apps/console', 'apps/cli/bin', 'examples'],
};

/** A package's own node_modules is listed apart, package by package. */
const NOT_RUN = /^node_modules$|\.(map|d\.[cm]?ts)$/;

function place(folder, image) {
  mkdirSync(join(image, folder), { recursive: true });
  for (const entry of readdirSync(folder, { withFileTypes: true }).filter(({ name }) => !NOT_RUN.test(name))) {
    const path = join(folder, entry.name);
    if (entry.isDirectory()) place(path, image);
    else linkOrCopy(path, join(image, path));
  }
}

function linkOrCopy(from, to) {
  try {
    linkSync(from, to);
  } catch {
    copyFileSync(from, to);
  }
}

const [target] = process.argv.slice(2).map((folder) => resolve(folder));
if (target === undefined || existsSync(target)) {
  console.error('Usage: node docker/assemble.js <a folder that does not exist yet>');
  process.exit(2);
}
process.chdir(dirname(dirname(fileURLToPath(import.meta.url))));
const { name, version, description, type, imports } = readJson('package.json');
for (const [app, assets] of Object.entries(APPS)) {
  const image = join(target, app);
  for (const folder of [...needsOf(`dist/apps/${app}`), ...assets.filter(existsSync)]) place(folder, image);
  writeFileSync(join(image, 'package.json'), JSON.stringify({ name, version, description, type, imports }, null, 2));
}
