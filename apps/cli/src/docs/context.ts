import { join } from 'node:path';
import type { ProjectContext } from '#contracts';
import { documentsIn, excerptOf } from './excerpts.js';
import { decodeText, listFiles, readPlainFile } from './files.js';
import { readHistory, type History } from './history.js';
import { linkedFiles } from './linked-files.js';
import { generatedPaths, type DocsRecord, type Folders } from './plan.js';

const MOST_UNREADABLE = 1000;

interface LocalFiles extends Pick<ProjectContext, 'files'> {
  readonly unreadable: readonly string[];
}

export type LocalContext = LocalFiles & History;

export function readFiles(folders: Folders, record: DocsRecord): LocalFiles {
  const generated = generatedPaths(folders, record);
  const paths = listFiles(folders.root).filter((path) => !generated.includes(path));
  const unreadable: string[] = [];
  function attempt<Value>(path: string, use: (read: () => string) => Value): Value | undefined {
    try {
      return use(() => decodeText(readPlainFile(join(folders.root, path))));
    } catch {
      // A parser's message quotes the file, which may be one with secrets.
      if (!unreadable.includes(path)) unreadable.push(path);
      return undefined;
    }
  }
  const files = paths.flatMap((path) => {
    const content = attempt(path, (read) => excerptOf(path, read));
    return content === undefined ? [] : [{ path, content }];
  });
  const linked = linkedFiles(files, paths, (path) =>
    attempt(path, (read) => JSON.parse(JSON.stringify(documentsIn(path, read())[0])) as unknown),
  );
  return { files: [...files, ...linked], unreadable: unreadable.slice(0, MOST_UNREADABLE) };
}

export function readContext(folders: Folders, record: DocsRecord): LocalContext {
  return { ...readFiles(folders, record), ...readHistory(folders.root, generatedPaths(folders, record)) };
}

/** What the server is sent. */
export function projectContextOf({ files, commits, unreadable }: LocalContext, record: DocsRecord): ProjectContext {
  return {
    name: record.project,
    files,
    commits,
    concepts: record.concepts,
    ...(unreadable.length > 0 && { unreadable }),
  };
}
