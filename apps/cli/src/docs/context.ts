import { join } from 'node:path';
import type { ProjectContext } from '#contracts';
import { excerptOf } from './excerpts.js';
import { listFiles, readPlainFile } from './files.js';
import { readHistory, type History } from './history.js';
import { generatedPaths, type DocsRecord, type Folders } from './plan.js';

export interface LocalContext extends History, Pick<ProjectContext, 'files'> {
  readonly warnings: readonly string[];
}

export function readContext(folders: Folders, record: DocsRecord): LocalContext {
  const generated = generatedPaths(folders, record);
  const warnings: string[] = [];
  const files = listFiles(folders.root)
    .filter((path) => !generated.includes(path))
    .flatMap((path) => {
      try {
        const content = excerptOf(path, () => readPlainFile(join(folders.root, path))?.toString() ?? '');
        return content === undefined ? [] : [{ path, content }];
      } catch {
        // A parser's message quotes the file, which may be one with secrets.
        warnings.push(`${path} could not be parsed, and is left out.`);
        return [];
      }
    });
  return { files, warnings, ...readHistory(folders.root, generated) };
}
