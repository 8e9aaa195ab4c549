import { Document, isMap, isPair, isScalar, visit } from 'yaml';
import { inert } from '../shared/output.js';
import type { ImportedDocument } from './source.js';

/** YAML to be read and edited: a field on a line, and the notes as comments. */
export function printDocuments(documents: readonly ImportedDocument[]): string {
  return documents.map(({ body, notes }) => comments(notes) + yamlOf(body)).join('---\n');
}

export function comments(notes: readonly string[]): string {
  return notes.map((note) => `# ${inert(note.toWellFormed())}\n`).join('');
}

function yamlOf(body: ImportedDocument['body']): string {
  const document = new Document(body, { aliasDuplicateObjects: false });
  visit(document, {
    Map: (_, map, ancestors) => {
      const inner = map.items.map(({ value }) => value).filter(isMap);
      const isValue =
        isScalar(map.get('type', true)) && !inner.some(({ items }) => items.some(({ value }) => isMap(value)));
      map.flow = ancestors.filter(isPair).length >= 2 && (isValue || inner.length === 0);
    },
    Seq: (_, list) => {
      list.flow = list.items.every(isScalar);
    },
    // Unquoted, a key of this name would merge maps.
    Scalar: (_, scalar) => {
      if (scalar.value === '<<') scalar.type = 'QUOTE_SINGLE';
    },
  });
  return document.toString({ lineWidth: 0, flowCollectionPadding: false });
}
