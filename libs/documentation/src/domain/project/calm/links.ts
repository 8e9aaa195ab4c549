import { fileAtUrl, fileBeside } from '#contracts';
import type { ProjectFiles } from '../project-files.js';

/** The project's copy of what a CALM file links to. Nothing is fetched. */
export function linkedDocument(
  files: ProjectFiles,
  from: string,
  link: string,
): { path: string; document: unknown } | undefined {
  const path = fileBeside(from, link) ?? fileAtUrl(link, files.paths);
  if (path === undefined || !files.has(path)) return undefined;
  return files.readEach('architecture', [path], () => [{ path, document: files.documents(path)[0] }])[0];
}
