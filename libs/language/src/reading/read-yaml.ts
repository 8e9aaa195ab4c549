import { Composer, type Document, LineCounter, Parser, type YAMLError } from 'yaml';
import type { Diagnostic, Position } from '../diagnostic.js';
import { isJsonArray, type Json } from '../json.js';
import type { Draft } from '../model/concept.js';
import { reportNoBreakSpace, reportOtherFormat } from './pasted.js';
import { OffsetFinder } from './yaml-offset.js';
import { type ReportAt, TOO_DEEP, ValueReader } from './yaml-value.js';

const MAX_FAULTS = 100;
const INDENTATION =
  'Check the indentation: keys of one map start in the same column, and what is inside them further right.';

/** Reads YAML 1.2, and so JSON too. A document with a fault in its text gives no draft. */
export function readYaml<Read extends Pick<Draft, 'body'>>(
  file: string,
  text: string,
  interpret: (document: Json, locate: Draft['locate']) => Read | Diagnostic,
): { drafts: Read[]; diagnostics: Diagnostic[] } {
  const lineCounter = new LineCounter();
  const drafts: Read[] = [];
  const faults = new Map<string, Diagnostic>();
  let faultCount = 0;
  const positionAt = (offset: number): Position => {
    const { line, col } = lineCounter.linePos(offset);
    return { file, line: Math.max(line, 1), column: Math.max(col, 1) };
  };
  const record = (fault: Diagnostic): void => {
    const key = `${fault.line} ${fault.code}`;
    faultCount += 1;
    if (faults.size < MAX_FAULTS && !faults.has(key)) faults.set(key, fault);
  };
  const report: ReportAt = (offset, code, message, suggestion) =>
    record({ severity: 'error', code, message, ...positionAt(offset), ...(suggestion && { suggestion }) });

  const values = new ValueReader(report);
  const offsets = new OffsetFinder(text, values.targets);

  for (const { contents, errors, warnings } of parse(text, lineCounter, report)) {
    const before = faultCount;
    // What follows a syntax error is mostly its echo.
    const error = errors[0] ?? warnings.find(({ code }) => code === 'TAG_RESOLVE_FAILED');
    if (error) explain(error, text, report);
    const value = error ? null : values.document(contents);
    if (value === null || faultCount > before) continue;
    for (const [index, document] of (isJsonArray(value) ? value : [value]).entries()) {
      const root = isJsonArray(value) ? [index] : [];
      const read = interpret(document, (path, within) =>
        positionAt(offsets.offsetOf(contents, [...root, ...path], within)),
      );
      if ('body' in read) drafts.push(read);
      else record(read);
    }
  }
  if (faultCount > 0) reportFlattening(text, report);
  // These causes make every other fault in the file their echo.
  const causes: Diagnostic[] = [];
  const reportCause: ReportAt = (offset, code, message, suggestion) =>
    void causes.push({ severity: 'error', code, message, ...positionAt(offset), suggestion });
  reportNoBreakSpace(text, reportCause);
  if (faultCount > 0) reportOtherFormat(text, reportCause);
  return causes.length > 0 ? { drafts: [], diagnostics: causes } : { drafts, diagnostics: [...faults.values()] };
}

/** The parser recurses, and the limit on nesting can be applied only to what it returns. */
function* parse(text: string, lineCounter: LineCounter, report: ReportAt): Iterable<Document.Parsed> {
  try {
    const tokens = new Parser(lineCounter.addNewLine).parse(text);
    yield* new Composer({ schema: 'core', merge: false, uniqueKeys: false }).compose(tokens);
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    report(0, 'TOO_DEEP', TOO_DEEP);
  }
}

/** Text pasted from a web page often loses all its indentation, and the errors that follow do not say so. */
function reportFlattening(text: string, report: ReportAt): void {
  const [opening, another] = /^[ \t]+\S/m.test(text) ? [] : text.matchAll(/(?<=:\n)[^\s#-]/g);
  if (opening && another)
    report(
      opening.index,
      'BAD_INDENT',
      'No line of this file is indented: its indentation seems to be lost.',
      INDENTATION,
    );
}

function explain({ code, message, pos: [offset] }: YAMLError, text: string, report: ReportAt): void {
  const line = text.slice(text.lastIndexOf('\n', offset - 1) + 1).split('\n', 1)[0] ?? '';
  const sentence = `${message.replace(/\.$/, '')}.`;
  if (code === 'RESOURCE_EXHAUSTION') report(offset, 'TOO_DEEP', TOO_DEEP);
  else if (code === 'TAB_AS_INDENT' || (/^ *\t/.test(line) && !/^\s*[[{]/.test(text))) {
    report(offset, 'TAB_INDENT', 'This line is indented with a tab, which YAML does not allow.', 'Indent with spaces.');
  } else if (code === 'BLOCK_AS_IMPLICIT_KEY' || code === 'MULTILINE_IMPLICIT_KEY') {
    const suggestion = `Put text that holds ": " in quotes. ${INDENTATION}`;
    report(
      offset,
      'YAML_SYNTAX',
      'A value runs into a key: quotes, a colon or the right indentation are missing.',
      suggestion,
    );
  } else if (/^Flow .* end with a/.test(message)) {
    report(offset, 'YAML_SYNTAX', `A closing ${message.slice(-1)} is missing, or stands too far left.`);
  } else if (code === 'BAD_INDENT') {
    report(offset, 'BAD_INDENT', `The indentation is wrong. ${sentence}`, INDENTATION);
  } else if (code === 'TAG_RESOLVE_FAILED') {
    report(offset, 'YAML_SYNTAX', sentence, 'Put text that starts with ! in quotes.');
  } else report(offset, 'YAML_SYNTAX', sentence);
}
