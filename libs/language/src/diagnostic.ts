import { distance } from 'fastest-levenshtein';
import { describeLookalike, Spellings } from './accents.js';
import type { JsonObject } from './json.js';

/** Lines and columns count from 1. */
export interface Position {
  readonly file: string;
  readonly line: number;
  readonly column: number;
  /** In a model: the concept and the path in it, such as `order.fields.total`. */
  readonly field?: string;
}

export interface Diagnostic extends Position {
  readonly severity: 'error' | 'warning' | 'info';
  readonly code: string;
  readonly message: string;
  readonly suggestion?: string;
  /** How many characters the fault spans, where that is known. */
  readonly length?: number;
  /** A request for a decision that shows what the analysis found. */
  readonly example?: JsonObject;
}

export function isError(diagnostic: Pick<Diagnostic, 'severity'>): boolean {
  return diagnostic.severity === 'error';
}

export function byPosition(a: Position, b: Position): number {
  if (a.file !== b.file) return a.file < b.file ? -1 : 1;
  return a.line - b.line || a.column - b.column;
}

/** `file:line:column: severity CODE: message`, as editors and CI logs link it. */
export function formatDiagnostic({ file, line, column, severity, code, message, suggestion }: Diagnostic): string {
  return `${file}:${line}:${column}: ${severity} ${code}: ${message}${suggestion ? ` ${suggestion}` : ''}`;
}

/** A suggestion reads every candidate, so thousands of them among thousands of names would take minutes. */
export const MAX_SUGGESTIONS = 50;

/** "Did you mean ...?" for the candidate that `name` most likely misspells, if one is close enough. */
export function didYouMean(name: string, candidates: Iterable<string>): string | undefined {
  const names = [...candidates];
  const lookalike = new Spellings(names).mistakenFor(name);
  if (lookalike !== undefined) return describeLookalike(name, lookalike);
  const best = closestTo(name, names);
  return best === undefined ? undefined : `Did you mean "${best}"?`;
}

export function closestTo(name: string, candidates: Iterable<string>): string | undefined {
  const typed = name.toLowerCase();
  let best: string | undefined;
  let bestDistance = Math.min(3, Math.ceil(name.length / 3)) + 1;
  for (const candidate of candidates) {
    if (Math.abs(candidate.length - name.length) >= bestDistance) continue;
    const edits = distance(typed, candidate.toLowerCase());
    if (edits < bestDistance) [best, bestDistance] = [candidate, edits];
  }
  return best;
}
