import { compileSources, decodeSource, isError, type Model, type SourceFile } from '#language';
import { faultyFiles } from './diagnostics.js';

/** The model that the files make by themselves. Warnings are left to `bylaw check`. */
export function modelOf(files: readonly SourceFile[]): Model {
  const plan = compileSources(files);
  if (plan.ok) return plan.model;
  throw faultyFiles(plan.diagnostics.filter(isError), files);
}

/** The files as the API takes them: as text, whatever encoding they were saved in. */
export function asText(files: readonly SourceFile[]): { path: string; content: string }[] {
  return files.map((file) => {
    const { text, diagnostics } = decodeSource(file);
    if (text === undefined) throw faultyFiles(diagnostics, files);
    return { path: file.path, content: text };
  });
}
