// Compiles the named projects (or all of them) into dist/, file for file. Types are checked apart, by `tsc`.
import { transformFile } from '@swc/core';
import { copyFile, mkdir, readdir, rm, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';

const NOT_SHIPPED = /^(test|bin|node_modules|project\.json|tsconfig\.json|testing|e2e|console)$|\.spec\.ts$/;

async function* shippedFiles(folder) {
  for (const entry of await readdir(folder, { withFileTypes: true })) {
    if (NOT_SHIPPED.test(entry.name)) continue;
    const path = join(folder, entry.name);
    if (entry.isDirectory()) yield* shippedFiles(path);
    else yield path;
  }
}

async function emit(source) {
  const target = join('dist', source);
  await mkdir(dirname(target), { recursive: true });
  if (!source.endsWith('.ts')) return copyFile(source, target);
  const { code } = await transformFile(source);
  return writeFile(target.replace(/\.ts$/, '.js'), code);
}

const named = process.argv.slice(2);
for (const root of named.length > 0 ? named : ['libs', 'apps']) {
  if (named.length > 0) await rm(join('dist', root), { recursive: true, force: true });
  const emitted = [];
  for await (const source of shippedFiles(root)) emitted.push(emit(source));
  await Promise.all(emitted);
}
