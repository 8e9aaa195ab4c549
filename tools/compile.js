// Compiles the named projects (or all of them) into dist/. Types are checked apart, by `tsc`.
import { transformFile } from '@swc/core';
import { existsSync } from 'node:fs';
import { mkdir, readdir, readFile, rename, rm, writeFile } from 'node:fs/promises';
import { basename, dirname, isAbsolute, join, relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { hasDefaultBuild, SOURCE_FOLDERS } from './workspace/projects.js';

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
const LINKED = { 'libs/language': ['src/index.ts', 'src/constants.ts', 'src/csv/index.ts'] };

async function projectsIn(folder) {
  const manifest = join(folder, 'project.json');
  if (existsSync(manifest))
    return hasDefaultBuild(folder, JSON.parse(await readFile(manifest, 'utf8'))) ? [folder] : [];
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

/** The map points to the source file and does not hold its text: the package has the sources too. */
const translate = (source, sourceFileName) =>
  transformFile(source, { sourceMaps: true, inlineSourcesContent: false, sourceFileName });

async function emitFile(source) {
  if (!source.endsWith('.ts')) return [await emit(join('dist', source), await readFile(source))];
  const target = join('dist', source.replace(/\.ts$/, '.js'));
  const { code, map } = await translate(source, relative(dirname(target), source));
  const script = `${code}//# sourceMappingURL=${basename(target)}.map\n`;
  return Promise.all([emit(target, Buffer.from(script)), emit(`${target}.map`, Buffer.from(map))]);
}

async function emitEach(project) {
  const sources = await filesIn(project, (name) => !NOT_SHIPPED.test(name));
  return (await Promise.all(sources.map(emitFile))).flat();
}

/** One file for each entry point, and one for what they share. Packages stay outside. */
async function emitLinked(project) {
  const { build } = await import('rolldown');
  const dir = join('dist', project, 'src');
  const { output } = await build({
    input: Object.fromEntries(
      LINKED[project].map((entry) => [entry.replace(/^src\/|\.ts$/g, ''), join(project, entry)]),
    ),
    external: (id) => !id.startsWith('.') && !isAbsolute(id),
    plugins: [{ name: 'swc', load: async (source) => ({ ...(await translate(source, source)), moduleType: 'js' }) }],
    output: { dir, chunkFileNames: 'shared.js', sourcemap: true, sourcemapExcludeSources: true },
    write: false,
  });
  return Promise.all(
    output.map(({ fileName, code, source }) => emit(join(dir, fileName), Buffer.from(code ?? source))),
  );
}

async function compile(project) {
  const vendor = async (file) => emit(join('dist', project, 'vendor', basename(file)), await readFile(file));
  const copies = await Promise.all((VENDORED[project] ?? []).map(vendor));
  const emitted = new Set([...copies, ...(await (LINKED[project] ? emitLinked : emitEach)(project))]);
  const stale = (await filesIn(join('dist', project))).filter((file) => !emitted.has(file));
  await Promise.all(stale.map((file) => rm(file, { force: true })));
}

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
const named = process.argv.slice(2);
const projects = named.length > 0 ? named : (await Promise.all(SOURCE_FOLDERS.map(projectsIn))).flat();
await Promise.all(projects.map(compile)).catch((error) => {
  console.error(error.message);
  process.exitCode = 1;
});
