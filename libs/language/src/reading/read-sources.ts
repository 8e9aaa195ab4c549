import { byPosition, isError } from '../diagnostic.js';
import type { SourceFile } from '../model/concept.js';
import { decodeSource } from './decode.js';
import type { Reading } from './document.js';
import { readYaml } from './read-yaml.js';

/** The documents of some files. If any diagnostic is an error, the drafts are only a part of them: publish none. */
export function readSources(files: readonly SourceFile[]): Reading {
  const readings = files.map(readSource);
  const drafts = readings.flatMap((reading) => reading.drafts);
  const diagnostics = readings.flatMap((reading) => reading.diagnostics);
  if (drafts.length === 0 && !diagnostics.some(isError)) {
    const position = { file: files[0]?.path ?? 'request', line: 1, column: 1 };
    diagnostics.push({
      severity: 'error',
      code: 'NO_DOCUMENTS',
      message: 'There is no document to read.',
      ...position,
    });
  }
  return { drafts, diagnostics: diagnostics.sort(byPosition) };
}

function readSource(file: SourceFile): Reading {
  const { text, diagnostics } = decodeSource(file);
  const read = text === undefined ? { drafts: [], diagnostics: [] } : readYaml(file.path, text);
  return { drafts: read.drafts, diagnostics: [...diagnostics, ...read.diagnostics] };
}
