import { statSync } from 'node:fs';
import { dirname, relative, resolve, sep } from 'node:path';
import type { SourceFile } from '#language';
import { diagnosticsIn } from '../shared/connection.js';
import { countBySeverity, faultyFiles } from '../shared/diagnostics.js';
import type { ModelFiles } from '../shared/model-files.js';

/** A test is stored under its path in the folder that was named, so it does not matter where the command runs. */
export function filesWithTests({ files, tests }: ModelFiles, paths: readonly string[]): SourceFile[] {
  const folders = paths.map((path) => resolve(statSync(path).isDirectory() ? path : dirname(path)));
  let [root = '.'] = folders;
  const isOutside = (folder: string): boolean => relative(root, folder).split(sep)[0] === '..';
  while (folders.some(isOutside)) root = dirname(root);
  return [
    ...files,
    ...tests.map(({ path, content }) => ({ path: relative(root, path).replaceAll(sep, '/'), content })),
  ];
}

/** For `.catch()`: shows each fault that the server found, over the line that it is about. */
export function withSourceExcerpts(files: readonly SourceFile[]): (error: unknown) => never {
  return (error) => {
    const diagnostics = diagnosticsIn(error);
    throw diagnostics
      ? faultyFiles(diagnostics, files, `The change is refused: ${countBySeverity(diagnostics)}. Nothing was stored.`)
      : error;
  };
}
