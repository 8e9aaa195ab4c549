import { counted } from '#language';
import { EXIT, usageError } from '../failure.js';
import { readModelFiles } from '../shared/model-files.js';
import { modelOf } from '../shared/model.js';
import { print, printDocument, printJson, respond, styled, type OutputFlags } from '../shared/output.js';
import { driftBetween } from './drift.js';
import { comments, printDocuments } from './print.js';
import type { SourceOptions } from './source.js';
import { KNOWN_SOURCES, readerOf } from './sources/index.js';

export interface ImportFlags extends SourceOptions, OutputFlags {
  readonly check?: string;
}

export async function runImport(location: string, flags: ImportFlags): Promise<void> {
  const read = await readerOf(location);
  // The location is not repeated: it may be a URL with a password.
  if (!read) throw usageError(`The source must be ${KNOWN_SOURCES}.`);
  const { documents, notes } = await read(location, flags);
  if (documents.length === 0) throw usageError(['The source has nothing to import.', ...notes].join(' '));
  const content = comments(notes) + printDocuments(documents);
  // Whatever the source, only a model that publishes is printed.
  const imported = modelOf([{ path: 'imported.yaml', content }]);

  if (flags.check !== undefined) {
    const model = modelOf((await readModelFiles([flags.check])).files);
    const drifts = driftBetween(imported, model, !flags.table && !flags.schema);
    if (drifts.length > 0) process.exitCode = EXIT.failure;
    respond(flags, { drifts }, () => [
      ...drifts.map(({ entity, field, message }) => [
        styled('bold', field === undefined ? entity : `${entity}.${field}`),
        ` ${message}`,
      ]),
      drifts.length > 0 ? `${counted(drifts.length, 'difference')}.` : 'The model fits the schema.',
    ]);
    return;
  }
  const remarks = documents.flatMap((document) => document.notes);
  if (flags.json) printJson({ documents: documents.map(({ body }) => body), notes: [...notes, ...remarks] });
  else printDocument(content);
  const left =
    remarks.length > 0 ? [`See the ${counted(remarks.length, 'comment')} on what could not be imported.`] : [];
  if (!flags.json && !process.stdout.isTTY) print([...notes, ...left], process.stderr);
}
