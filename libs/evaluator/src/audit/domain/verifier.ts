import { auditLineSchema, type AuditCheckpoint, type AuditLine } from '#contracts';
import { hashOfCheckpoint, mayHaveExpired, type RetentionTerms } from './checkpoint.js';
import { digestOf, hashOf, sorted, type EntryLine, type Leaf } from './entry.js';
import { isSigned, type Purpose, type Signed } from './signing.js';

const MOST_FAULTS = 100;

export interface AuditFault {
  readonly fault: 'edited' | 'deleted' | 'inserted' | 'reordered' | 'cut' | 'untrusted';
  /** The place in the log, from 1, at which it shows. */
  readonly entry: number;
  readonly id?: string;
  readonly message: string;
}

export interface AuditReport {
  readonly verified: boolean;
  /** In the order of the log. */
  readonly faults: readonly AuditFault[];
  readonly entries: number;
  /** Entries whose details the export gives only as a hash. */
  readonly withheld: number;
  readonly erased: number;
  readonly checkpoints: number;
  /** Entries from before this time may have been removed by retention. */
  readonly retainedSince: string | null;
  readonly last: AuditCheckpoint | null;
}

type Line<Type> = Extract<AuditLine, { type: Type }>;
type PlacedLeaf = Leaf & { readonly entry: number };

/** An entry that was erased from is sound once each of the hashes that it has had is found sealed. */
interface ErasedEntry {
  readonly leaf: PlacedLeaf;
  readonly name: string;
  readonly sealed: Set<string>;
  hashes: readonly string[];
}

/** Checks an export, a line at a time. Its memory grows only with the entries that were erased from. */
export class AuditVerifier {
  private readonly faults: AuditFault[] = [];
  private readonly counts = { entries: 0, withheld: 0, checkpoints: 0 };
  private readonly erased = new Map<string, ErasedEntry>();
  private readonly strangeKeys = new Set<string>();
  /** The leaves of the last checkpoint whose entries have not come yet, by id. */
  private awaited = new Map<string, PlacedLeaf[]>();
  private reached = 0;
  private last: AuditCheckpoint | undefined;
  private retention: RetentionTerms | undefined;
  private end: Line<'end'> | undefined;
  private readonly kept = new Map<number, AuditCheckpoint[]>();

  /** `kept` are checkpoints from outside the database, such as from Kafka. The log must hold each of them. */
  constructor(
    private readonly trustedKeys: readonly string[],
    kept: readonly AuditCheckpoint[] = [],
  ) {
    for (const checkpoint of kept)
      this.kept.set(checkpoint.number, [...(this.kept.get(checkpoint.number) ?? []), checkpoint]);
  }

  /** Whether more lines could change nothing that a reader cares about. */
  get hasSeenEnough(): boolean {
    return this.faults.length >= MOST_FAULTS;
  }

  /** Takes what a line holds as JSON, or undefined if it is not JSON. */
  take(value: unknown, lineNumber: number): void {
    const line = auditLineSchema.safeParse(value).data;
    if (!line) this.fault('edited', `Line ${lineNumber} of the export is not one that Bylaw writes.`);
    else if (this.end) this.fault('inserted', `Line ${lineNumber} follows the end of the export.`);
    else if (line.type === 'entry') this.takeEntry(line);
    else if (line.type === 'checkpoint') this.takeCheckpoint(line);
    else if (line.type === 'retention') this.takeRetention(line.checkpoint);
    else this.takeEnd(line);
  }

  finish(): AuditReport {
    if (!this.end && !this.hasSeenEnough) {
      this.fault('cut', `The export is cut short after entry ${this.reached}: its signed end is missing.`);
    }
    return {
      verified: this.faults.length === 0,
      faults: this.faults.toSorted((a, b) => a.entry - b.entry).slice(0, MOST_FAULTS),
      ...this.counts,
      erased: this.erased.size,
      retainedSince: this.retention?.before ?? null,
      last: this.last ?? null,
    };
  }

  private takeCheckpoint({ checkpoint, entries }: Line<'checkpoint'>): void {
    this.reportAbsent();
    const { number, size, digest } = checkpoint;
    const name = `Checkpoint ${number}`;
    this.checkLink(checkpoint, size - entries.length);
    this.reached = size - entries.length;
    this.checkSignature('checkpoint', checkpoint, name);
    if (digestOf(entries) !== digest) {
      const first = entries[0];
      const from = `from entry ${this.reached + 1}${first ? ` (${first.id})` : ''} to ${size}`;
      this.fault('reordered', `${name} does not match its list of entries: those ${from} were reordered or replaced.`);
    }
    const hash = hashOfCheckpoint(checkpoint);
    if (this.kept.get(number)?.some((kept) => hashOfCheckpoint(kept) !== hash)) {
      this.fault('cut', `${name} is not the one that was published: the log was cut or rewritten before it.`);
    }
    this.kept.delete(number);
    for (const [index, leaf] of entries.entries()) {
      this.awaited.set(leaf.id, [...(this.awaited.get(leaf.id) ?? []), { ...leaf, entry: this.reached + index + 1 }]);
    }
    this.last = checkpoint;
    this.counts.checkpoints += 1;
  }

  private checkLink({ number, previous }: AuditCheckpoint, sizeBefore: number): void {
    const expected = (this.last?.number ?? 0) + 1;
    if (number < expected) {
      this.fault('reordered', `Checkpoint ${number} stands after checkpoint ${expected - 1}.`);
    } else if (number === expected) {
      if (previous === (this.last ? hashOfCheckpoint(this.last) : null)) return;
      this.fault('edited', `Checkpoint ${number} does not follow from the one before it.`);
    } else if (number - 1 > (this.retention?.through ?? 0)) {
      const entries = span('entry', 'entries', this.reached + 1, sizeBefore);
      const checkpoints = span('Checkpoint', 'Checkpoints', expected, number - 1);
      this.fault('deleted', `${checkpoints} cannot be found in the chain: ${entries} deleted or moved.`);
    }
  }

  private takeEntry(line: EntryLine): void {
    const name = nameOf(line);
    const leaf = this.awaited.get(line.id)?.shift();
    if (!leaf) {
      this.fault('inserted', `The ${name} was inserted after entry ${this.reached}.`, { id: line.id });
      return;
    }
    if (leaf.entry < this.reached) {
      this.fault(
        'reordered',
        `Entry ${leaf.entry}, the ${name}, was reordered: it follows entry ${this.reached}.`,
        leaf,
      );
    }
    this.reached = Math.max(this.reached, leaf.entry);
    this.counts.entries += 1;
    if ('detailsHash' in line) this.counts.withheld += 1;

    const hashes = [...(line.replaces ?? []), hashOf({ ...line, summary: sorted(line.summary) })];
    if (!hashes.includes(leaf.hash)) this.reportEdited(leaf, name);
    else if (line.replaces) {
      const erased = this.erased.get(leaf.id) ?? { leaf, name, hashes, sealed: new Set() };
      erased.sealed.add(leaf.hash);
      erased.hashes = hashes;
      this.erased.set(leaf.id, erased);
    }
  }

  private takeRetention(checkpoint: AuditCheckpoint): void {
    if (this.checkSignature('checkpoint', checkpoint, `Checkpoint ${checkpoint.number}`))
      this.retention = checkpoint.retention;
  }

  private takeEnd(end: Line<'end'>): void {
    this.reportAbsent();
    this.end = end;
    this.checkSignature('export', end, 'The end of the export');
    if (end.last !== (this.last ? hashOfCheckpoint(this.last) : null)) {
      this.fault('cut', `The export's last checkpoints, after entry ${this.reached}, were cut off.`);
    }
    for (const { leaf, name, hashes, sealed } of this.erased.values()) {
      if (!hashes.every((hash) => sealed.has(hash))) this.reportEdited(leaf, name);
    }
    for (const { kind, id } of end.unsealed) {
      this.fault('inserted', `The ${kind} ${id} was inserted: no checkpoint seals it.`, { id });
    }
    const lost = [...this.kept.values()]
      .flat()
      .findLast(({ number, time }) => number > (this.last?.number ?? 0) && Date.parse(time) <= Date.parse(end.time));
    if (lost) {
      const published = `checkpoint ${lost.number} was published with ${lost.size} entries`;
      this.fault('cut', `The log's tail was cut after entry ${this.reached}: ${published}.`);
    }
  }

  /** Closes the last checkpoint. */
  private reportAbsent(): void {
    for (const leaf of [...this.awaited.values()].flat()) {
      if (mayHaveExpired(leaf.id, this.retention)) this.erased.delete(leaf.id);
      else this.fault('deleted', `Entry ${leaf.entry}, with the id ${leaf.id}, was deleted.`, leaf);
    }
    this.awaited = new Map();
    this.reached = this.last?.size ?? 0;
  }

  private reportEdited(leaf: PlacedLeaf, name: string): void {
    this.fault('edited', `Entry ${leaf.entry}, the ${name}, was edited.`, leaf);
  }

  /** Answers whether a trusted key has signed it. */
  private checkSignature(purpose: Purpose, statement: Signed, name: string): boolean {
    const { key } = statement;
    if (!isSigned(purpose, statement)) {
      this.fault('edited', `${name} was edited: its signature does not match.`);
      return false;
    }
    if (this.trustedKeys.includes(key)) return true;
    if (!this.strangeKeys.has(key)) this.fault('untrusted', `${name} is signed by a key that is not trusted: ${key}.`);
    this.strangeKeys.add(key);
    return false;
  }

  private fault(fault: AuditFault['fault'], message: string, at: Partial<PlacedLeaf> = {}): void {
    if (at.id !== undefined && this.faults.some((earlier) => earlier.id === at.id && earlier.fault === fault)) return;
    if (!this.hasSeenEnough) this.faults.push({ fault, entry: at.entry ?? this.reached + 1, id: at.id, message });
  }
}

/** An entry other than a decision goes by the name that its subject has in the API, such as `model version 7`. */
function nameOf({ kind, id, summary }: EntryLine): string {
  return typeof summary.ref === 'string' ? `${kind} ${summary.ref}` : `${kind} ${id}`;
}

function span(one: string, several: string, from: number, to: number): string {
  return from >= to ? `${one} ${from}` : `${several} ${from} to ${to}`;
}
