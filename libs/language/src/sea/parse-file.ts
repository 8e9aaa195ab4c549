import { didYouMean } from '../diagnostic.js';
import { ownValue } from '../json.js';
import { Cursor } from './cursor.js';
import { DECLARATIONS } from './declarations.js';
import { UNENFORCED_DECLARATIONS } from './unenforced-declarations.js';
import { startsDeclaration } from './starts.js';
import { type Declared, errorAt, type Import, type Problem, type SeaFile, SeaSyntaxError } from './syntax.js';
import { Annotation, tokenize } from './tokens.js';

const MAX_PROBLEMS = 100;
const READERS = { ...DECLARATIONS, ...UNENFORCED_DECLARATIONS };
const HEADINGS = ['@namespace', '@version', '@owner', '@profile'] as const;

/** Reads every declaration that it can: after a fault it goes on with the next one. */
export function parseSea(path: string, text: string): SeaFile {
  const cursor = new Cursor(text, tokenize(text));
  const header = new Map<string, string>();
  const imports: Import[] = [];
  const declarations: Declared[] = [];
  const problems: Problem[] = [];
  while (!cursor.atEnd && problems.length < MAX_PROBLEMS) {
    const start = cursor.index;
    try {
      if (cursor.sees(Annotation) && declarations.length === 0) readHeading(cursor, header, problems);
      else if (cursor.accept('import')) imports.push(readImport(cursor));
      else declarations.push(readDeclaration(cursor));
    } catch (error) {
      if (!(error instanceof SeaSyntaxError)) throw error;
      problems.push(error.problem);
      recover(cursor, start);
    }
  }
  return {
    path,
    text,
    namespace: header.get('@namespace'),
    owner: header.get('@owner'),
    imports,
    declarations,
    problems,
  };
}

function readHeading(cursor: Cursor, header: Map<string, string>, problems: Problem[]): void {
  const { offset } = cursor;
  const heading = cursor.oneOf(HEADINGS);
  const { text } = cursor.text();
  const at = { text: heading, offset };
  if (header.has(heading)) {
    problems.push({
      ...errorAt(at, 'DUPLICATE_KEY', `${heading} is given twice. The last one counts.`),
      severity: 'warning',
    });
  } else if (heading === '@profile') {
    problems.push({
      ...errorAt(at, 'NOT_ENFORCED', `The limits of the profile "${text}" are not enforced.`),
      severity: 'info',
    });
  }
  header.set(heading, text);
}

function readImport(cursor: Cursor): Import {
  const readNamed = (): Import['names'][number] => {
    const name = cursor.name('a name to import');
    return { name, alias: cursor.accept('as') ? cursor.name() : name };
  };
  const isNamed = cursor.oneOf(['{', '*']) === '{';
  if (!isNamed) cursor.expect('as');
  const imported = isNamed ? { names: cursor.until('}', readNamed) } : { names: [], alias: cursor.name() };
  cursor.expect('from');
  return { ...imported, from: cursor.text('a path or a namespace, in double quotes') };
}

function readDeclaration(cursor: Cursor): Declared {
  const exported = cursor.accept('export');
  const keyword = cursor.peek();
  const read = ownValue(READERS, keyword);
  if (!read) {
    const isHeading = HEADINGS.some((heading) => heading === keyword || heading === `@${keyword}`);
    const advice = isHeading ? 'The head of a file, before any declaration, is written: @namespace "name".' : undefined;
    return cursor.fail(
      'a declaration such as Entity or Policy',
      advice ?? didYouMean(keyword, [...Object.keys(READERS), 'and', 'or']),
    );
  }
  cursor.accept(keyword);
  return { ...read(cursor), exported };
}

/** Moves to the next declaration that opens a line, and is indented no further than the faulty one. */
function recover(cursor: Cursor, start: number): void {
  const indentOf = (index: number): number => {
    const [before, token] = [cursor.tokens[index - 1], cursor.tokens[index]];
    const gap = cursor.source.slice(before ? before.startOffset + before.image.length : 0, token?.startOffset);
    const lineStart = gap.lastIndexOf('\n');
    return lineStart < 0 && before ? Infinity : gap.length - lineStart - 1;
  };
  const indent = indentOf(start);
  const isFirstOnLine = indent < Infinity;
  const opens = (): boolean =>
    startsDeclaration(cursor) || (isFirstOnLine && Object.hasOwn(READERS, cursor.peek()) && cursor.peek(1) !== ':');
  // A declaration that was cut short may have taken the next one's keyword for a name.
  cursor.index = Math.max(start + 1, cursor.index - 1);
  while (!cursor.atEnd && !(opens() && indentOf(cursor.index) <= indent)) cursor.index += 1;
}
