import { LineCounter } from 'yaml';
import { type Diagnostic, isError, type Position } from '../diagnostic.js';
import { canonicalJson } from '../json.js';
import type { Concepts, Draft } from '../model/concept.js';
import type { Reading } from '../reading/document.js';
import { FileScope } from './file-scope.js';
import { Modules, reportCycles, STANDARD_NAMESPACE, STANDARD_SYMBOLS } from './modules.js';
import { parseSea } from './parse-file.js';
import { type Entry, isGlobal, nameDeclarations, Symbols } from './symbols.js';
import { errorAt, type SeaFile } from './syntax.js';
import { toDraft } from './to-draft.js';

export interface SeaSource {
  readonly path: string;
  readonly text: string;
}

/** Reads the SEA files of one change together. `known` holds the other concepts that their names may mean. */
export function readSea(sources: readonly SeaSource[], known: Concepts): Reading {
  // Flows are numbered in the order of their files, which must not depend on how those were listed.
  const files = sources.toSorted((a, b) => (a.path < b.path ? -1 : 1)).map(({ path, text }) => parseSea(path, text));
  const isWhole = files.every(({ problems }) => !problems.some(isError));
  const entries = nameDeclarations(files, known);
  const symbols = new Symbols(entries, known);
  const modules = new Modules(files, symbols);
  const readers = new Map(
    files.map((file) => [file, { scope: new FileScope(file, symbols, modules), positionAt: positionsIn(file) }]),
  );
  reportCycles(new Map([...readers].map(([file, { scope }]) => [file, scope.edges])));

  const drafts = entries.flatMap((entry) => {
    const reader = readers.get(entry.file);
    noteRenaming(entry, known);
    return reader ? toDraft(entry, reader.scope, reader.positionAt) : [];
  });
  const standard = [...readers].flatMap(([file, { scope, positionAt }]) =>
    standardDrafts(scope, known, positionAt(file.imports[0]?.from.offset ?? 0)),
  );
  const diagnostics = [...readers].flatMap(([file, { positionAt }]) =>
    file.problems.map(({ offset, ...problem }): Diagnostic => ({ ...problem, ...positionAt(offset) })),
  );
  // What seems to be missing may well be in a declaration that could not be read.
  const isEcho = ({ code }: Diagnostic): boolean =>
    !isWhole && (code === 'DANGLING_REFERENCE' || code === 'NOT_EXPORTED');
  return { drafts: withoutRepeats([...drafts, ...standard]), diagnostics: diagnostics.filter((one) => !isEcho(one)) };
}

function positionsIn({ path, text }: SeaFile): (offset: number) => Position {
  const lines = new LineCounter();
  lines.addNewLine(0);
  for (const { index } of text.matchAll(/\n/g)) lines.addNewLine(index + 1);
  return (offset) => {
    const { line, col } = lines.linePos(offset);
    return { file: path, line, column: col };
  };
}

/** Callers ask for entities and Policies by name, so they must hear when that is not the one in the file. */
function noteRenaming({ type, name, storedName, declared, file }: Entry, known: Concepts): void {
  if (storedName === name || known.has(storedName) || (type !== 'Entity' && type !== 'Policy')) return;
  const message = `The name "${name}" has another use, so this ${type} is stored as "${storedName}".`;
  file.problems.push({
    ...errorAt(declared.name, 'NAME_QUALIFIED', message, 'Ask for it by that name.'),
    severity: 'warning',
  });
}

/** A standard concept joins the model when it is first used. One that is stored may have been given fields since. */
function standardDrafts({ used }: FileScope, known: Concepts, position: Position): Draft[] {
  return [...used]
    .filter((symbol) => STANDARD_SYMBOLS.has(symbol) && !known.has(symbol.storedName))
    .map(({ storedName: name, type, namespace }) => ({
      name,
      type,
      body: { namespace, exported: true, owner: namespace },
      locate: () => position,
    }));
}

/** Files that stand alone each declare the units that they use. Saying the same twice is no fault in those. */
function withoutRepeats(drafts: readonly Draft[]): Draft[] {
  const seen = new Set<string>();
  return drafts.filter(({ name, type, body }) => {
    const mayRepeat =
      type !== 'Governance' && (isGlobal(type) || type === 'Binding' || body.namespace === STANDARD_NAMESPACE);
    if (!mayRepeat) return true;
    const key = canonicalJson([name, type, body]);
    return !seen.has(key) && seen.add(key).size > 0;
  });
}
