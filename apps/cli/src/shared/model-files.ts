import { existsSync } from 'node:fs';
import { mkdir, readdir, readFile, realpath, stat, writeFile } from 'node:fs/promises';
import { dirname, join, normalize, sep } from 'node:path';
import { Argument } from 'commander';
import type { SourceFile } from '#language';
import { usageError, type CommandError } from '../failure.js';
import { someOf, styled, type Line } from './output.js';

const MODEL_NAME = /\.(ya?ml|json|sea)$/i;
const TEST_NAME = /\.test\.(ya?ml|json)$/i;
const PASSED_OVER = /^(\..*|node_modules|package(-lock)?\.json|.*\.schema\.json)$/;

export interface FileBytes extends SourceFile {
  readonly content: Uint8Array;
}

export interface ModelFiles {
  readonly files: FileBytes[];
  readonly tests: FileBytes[];
  /** The YAML and JSON files of a folder that are something else, such as `compose.yaml`. */
  readonly leftOut: string[];
}

export const pathsArgument = (): Argument =>
  new Argument('[paths...]', 'model files, or folders to search').default(['.'], 'the current folder');

/** Reads the files named, those that they import, and the folders named. A file that is reached twice is read once. */
export async function readModelFiles(paths: readonly string[]): Promise<ModelFiles> {
  const found = await findFiles(paths);
  if (found.files.length > 0) return found;
  throw usageError(`There is no model file (.yaml, .yml, .json or .sea) in ${paths.join(', ')}.`);
}

export async function findFiles(paths: readonly string[]): Promise<ModelFiles> {
  const { importedPaths, isCsv, looksLikeModel } = await import('#language');
  const found: ModelFiles = { files: [], tests: [], leftOut: [] };
  const seen = new Set<string>();

  async function visit(path: string, isNamed: boolean): Promise<void> {
    const entry = await stat(path).catch((cause: unknown) => {
      if (isNamed || MODEL_NAME.test(path)) throw unreadable(path, cause);
    });
    if (!entry || !(isNamed || entry.isDirectory() || (entry.isFile() && MODEL_NAME.test(path)))) return;
    const identity = await realpath(path).catch(() => path);
    if (seen.has(identity)) return;
    if (entry.isDirectory()) {
      seen.add(identity);
      const names = (await readdir(path)).filter((name) => !PASSED_OVER.test(name)).sort();
      for (const name of names) await visit(join(path, name), false);
      return;
    }
    const file = { path: path.replaceAll(sep, '/'), content: await readBytes(path) };
    if (TEST_NAME.test(path)) found.tests.push(file);
    else if (isNamed || /\.sea$/i.test(path) || looksLikeModel(file)) found.files.push(file);
    else return void found.leftOut.push(file.path);
    seen.add(identity);
  }

  for (const path of paths) await visit(normalize(path), true);
  // This also meets the files that it adds. A missing one is reported where it is imported.
  for (const file of found.files) {
    const imported = importedPaths(file).map((path) => join(dirname(file.path), path));
    for (const path of imported.filter(existsSync)) await visit(path, isCsv({ path }));
  }
  return found;
}

/** Said aloud, so that a model which was taken for something else does not go unnoticed. */
export function describeLeftOut(paths: readonly string[]): Line[] {
  return paths.length === 0 ? [] : [[styled('dim', `Not models, and left out: ${someOf(paths)}.`)]];
}

export function readBytes(path: string): Promise<Uint8Array> {
  return readFile(path).catch((cause: unknown) => {
    throw unreadable(path, cause);
  });
}

export async function writeOutput(path: string, content: string | Uint8Array): Promise<void> {
  await mkdir(dirname(path), { recursive: true });
  await writeFile(path, content);
}

function unreadable(path: string, cause: unknown): CommandError {
  const isMissing = cause instanceof Error && 'code' in cause && cause.code === 'ENOENT';
  return usageError(isMissing ? `There is no file or folder "${path}".` : `Cannot read "${path}". ${String(cause)}`);
}
