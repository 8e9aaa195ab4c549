// Compiles the named projects (or all of them) into dist/, file for file. Types are checked apart, by `tsc`.
import { transformFile } from '@swc/core';
import { existsSync } from 'node:fs';
import { mkdir, readdir, readFile, rename, rm, writeFile } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const NOT_SHIPPED = /^(test|bin|node_modules|project\.json|tsconfig\.json)$|\.(spec|d)\.ts$/;

/**
 * Chevrotain's modules take fifteen times as long to load as the single file that it also ships. Its package does not
 * export that file, so `#chevrotain` is a copy of it.
 */
const VENDORED = {
  'libs/language': ['../chevrotain.mjs', '../../LICENSE.txt'].map((path) =>
    fileURLToPath(new URL(path, import.meta.resolve('chevrotain'))),
  ),
};

/** The projects with the workspace's default build. Others are not shipped, or have a build of their own. */
async function projectsIn(folder) {
  const manifest = join(folder, 'project.json');
  if (existsSync(manifest)) {
    const build = JSON.parse(await readFile(manifest, 'utf8')).targets?.build;
    return build && Object.keys(build).length === 0 ? [folder] : [];
  }
  const folders = (await readdir(folder, { withFileTypes: true })).filter((entry) => entry.isDirectory());
  return (await Promise.all(folders.map(({ name }) => projectsIn(join(folder, name))))).flat();
}

async function filesIn(folder, isWanted = () => true) {
  const entries = existsSync(folder) ? await readdir(folder, { withFileTypes: true }) : [];
  const found = entries
    .filter(({ name }) => isWanted(name))
    .map((entry) => (entry.isDirectory() ? filesIn(join(folder, entry.name), isWanted) : join(folder, entry.name)));
  return (await Promise.all(found)).flat();
}

/** A file is replaced whole, and only if it differs, so a server can start from dist/ during a build. */
async function emit(source, target = join('dist', source.replace(/\.ts$/, '.js'))) {
  const content = source.endsWith('.ts') ? Buffer.from((await transformFile(source)).code) : await readFile(source);
  if (existsSync(target) && content.equals(await readFile(target))) return target;
  const draft = join('dist', `.${process.pid}-${encodeURIComponent(target)}`);
  await mkdir(dirname(target), { recursive: true });
  await writeFile(draft, content);
  await rename(draft, target);
  return target;
}

async function compile(project) {
  const sources = await filesIn(project, (name) => !NOT_SHIPPED.test(name));
  const copies = (VENDORED[project] ?? []).map((file) => emit(file, join('dist', project, 'vendor', basename(file))));
  const emitted = new Set(await Promise.all([...sources.map((source) => emit(source)), ...copies]));
  const stale = (await filesIn(join('dist', project))).filter((file) => !emitted.has(file));
  await Promise.all(stale.map((file) => rm(file, { force: true })));
}

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
const named = process.argv.slice(2);
const projects = named.length > 0 ? named : (await Promise.all(['libs', 'apps', 'examples'].map(projectsIn))).flat();
await Promise.all(projects.map(compile));
