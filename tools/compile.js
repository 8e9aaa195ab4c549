// Compiles the named projects (or all of them) into dist/. Types are checked apart, by `tsc`.
import { transformFile } from '@swc/core';
import { existsSync } from 'node:fs';
import { mkdir, readdir, readFile, rename, rm, writeFile } from 'node:fs/promises';
import { basename, dirname, isAbsolute, join } from 'node:path';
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

/** Node takes far longer to find the language's many small modules than to run them, so they are linked into these. */
const LINKED = { 'libs/language': ['src/index.ts', 'src/constants.ts'] };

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
async function emit(target, content) {
  if (existsSync(target) && content.equals(await readFile(target))) return target;
  const draft = join('dist', `.${process.pid}-${encodeURIComponent(target)}`);
  await mkdir(dirname(target), { recursive: true });
  await writeFile(draft, content);
  await rename(draft, target);
  return target;
}

const translate = async (source) => (await transformFile(source)).code;

async function emitFile(source, target = join('dist', source.replace(/\.ts$/, '.js'))) {
  return emit(target, source.endsWith('.ts') ? Buffer.from(await translate(source)) : await readFile(source));
}

async function emitEach(project) {
  const sources = await filesIn(project, (name) => !NOT_SHIPPED.test(name));
  return Promise.all(sources.map((source) => emitFile(source)));
}

/** One file for each entry point, and one for what they share. Packages stay outside. */
async function emitLinked(project) {
  const { build } = await import('rolldown');
  const { output } = await build({
    input: LINKED[project].map((entry) => join(project, entry)),
    external: (id) => !id.startsWith('.') && !isAbsolute(id),
    plugins: [{ name: 'swc', load: async (source) => ({ code: await translate(source), moduleType: 'js' }) }],
    output: { chunkFileNames: 'shared.js' },
    write: false,
  });
  return Promise.all(
    output.map(({ fileName, code }) => emit(join('dist', project, 'src', fileName), Buffer.from(code))),
  );
}

async function compile(project) {
  const vendor = (file) => emitFile(file, join('dist', project, 'vendor', basename(file)));
  const copies = await Promise.all((VENDORED[project] ?? []).map(vendor));
  const emitted = new Set([...copies, ...(await (LINKED[project] ? emitLinked : emitEach)(project))]);
  const stale = (await filesIn(join('dist', project))).filter((file) => !emitted.has(file));
  await Promise.all(stale.map((file) => rm(file, { force: true })));
}

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
const named = process.argv.slice(2);
const projects = named.length > 0 ? named : (await Promise.all(['libs', 'apps', 'examples'].map(projectsIn))).flat();
await Promise.all(projects.map(compile));
