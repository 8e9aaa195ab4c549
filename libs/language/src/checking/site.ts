import { type Diagnostic, didYouMean } from '../diagnostic.js';
import type { DocumentPath } from '../model/concept.js';

/** A diagnostic that knows its place in a concept's attributes, but not yet in a file. */
export interface Fault extends Pick<Diagnostic, 'severity' | 'code' | 'message' | 'suggestion' | 'length'> {
  readonly path: DocumentPath;
  readonly within?: number | 'key';
  /** A warning about something that can work as it is, which `strictness: strict` therefore lets pass. */
  readonly isAdvice?: boolean;
}

/** What checking one concept leaves behind. */
export interface Notes {
  readonly faults: Fault[];
  /** Expressions whose canonical spelling differs from the author's. */
  readonly respellings: { readonly path: DocumentPath; readonly text: string }[];
}

/** A place in the concept that is being checked, at which faults are reported. */
export class Site {
  constructor(
    readonly notes: Notes = { faults: [], respellings: [] },
    readonly path: DocumentPath = [],
    private readonly within?: number | 'key',
  ) {}

  at(...steps: DocumentPath): Site {
    return new Site(this.notes, [...this.path, ...steps]);
  }

  key(...steps: DocumentPath): Site {
    return new Site(this.notes, [...this.path, ...steps], 'key');
  }

  report(fault: Omit<Fault, 'path'>): void {
    this.notes.faults.push({ within: this.within, ...fault, path: this.path });
  }

  error(code: string, message: string, suggestion?: string): void {
    this.report({ severity: 'error', code, message, suggestion });
  }

  warn(code: string, message: string, suggestion?: string): void {
    this.report({ severity: 'warning', code, message, suggestion });
  }

  advise(code: string, message: string, suggestion?: string): void {
    this.report({ severity: 'warning', code, message, suggestion, isAdvice: true });
  }

  /** A control that would do nothing is an error: its author believes that it protects something. */
  ignored(message: string, suggestion?: string): void {
    this.error('IGNORED_CONTROL', message, suggestion);
  }

  /** Says that something which may look like a rule is only kept. */
  notEnforced(message: string, suggestion?: string): void {
    this.report({ severity: 'info', code: 'NOT_ENFORCED', message, suggestion });
  }

  expect(kind: NameKind, name: string, known: ReadonlySet<string>): boolean {
    if (known.has(name)) return true;
    const listed = known.size > 0 && known.size <= 12 ? `Use one of: ${[...known].join(', ')}.` : undefined;
    this.error(`UNKNOWN_${kind.toUpperCase()}`, `Unknown ${kind} "${name}".`, didYouMean(name, known) ?? listed);
    return false;
  }

  expectAll(kind: NameKind, names: readonly string[] | undefined, known: ReadonlySet<string>): boolean {
    return (names ?? []).filter((name, index) => !this.at(index).expect(kind, name, known)).length === 0;
  }
}

type NameKind = 'field' | 'state' | 'form' | 'action' | 'rule';
