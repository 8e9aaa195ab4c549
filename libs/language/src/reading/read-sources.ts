import { byPosition, isError } from '../diagnostic.js';
import type { Concept, Concepts, Draft, SourceFile } from '../model/concept.js';
import { readSea } from '../sea/read-sea.js';
import { isCsv, withCsvRows } from '../tables/csv-rows.js';
import { decodeSource } from './decode.js';
import { draftOfDocument, type Reading } from './document.js';
import { readYaml } from './read-yaml.js';

export const isSea = ({ path }: { path: string }): boolean => /\.sea$/i.test(path);

/**
 * The documents of some files. If any diagnostic is an error, the drafts are only a part of them: publish none.
 * SEA text needs the stored concepts, since what its names mean and are stored under depends on them.
 */
export function readSources(files: readonly SourceFile[], stored: Concepts = new Map()): Reading {
  const decoded = files.filter((file) => !isCsv(file)).map((file) => ({ path: file.path, ...decodeSource(file) }));
  const texts = decoded.flatMap(({ path, text }) => (text === undefined ? [] : { path, text }));
  const readings: Reading[] = [];
  for (const { path, text } of texts.filter((file) => !isSea(file))) {
    readings.push(readYaml(path, text, draftOfDocument));
  }
  const sea = texts.filter(isSea);
  const inYaml = readings.flatMap((reading) => reading.drafts);
  if (sea.length > 0) readings.push(readSea(sea, withDrafts(stored, inYaml)));
  const sheets = withCsvRows(
    readings.flatMap((reading) => reading.drafts),
    files.filter(isCsv),
  );
  const { drafts } = sheets;
  const faults = [...decoded, ...readings].flatMap((reading) => reading.diagnostics);
  // A file may seem unused only because the document that names it could not be read.
  const diagnostics = [
    ...faults,
    ...sheets.diagnostics.filter(({ code }) => code !== 'UNUSED_FILE' || !faults.some(isError)),
  ];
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

function withDrafts(stored: Concepts, drafts: readonly Draft[]): Map<string, Concept> {
  const concepts = new Map(stored);
  for (const { name, type, body } of drafts)
    if (type !== 'Governance') concepts.set(name, { name, type, attributes: body });
  return concepts;
}
