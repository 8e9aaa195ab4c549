import type { Replay } from '#contracts';
import { verdictOn, type Decision } from '../../decisions/domain/decision.js';
import type { Difference } from './difference.js';

type Counts = Record<Difference['kind'], number>;
type Writable<Item> = { -readonly [Key in keyof Item]: Item[Key] };

/** Nothing in it is concealed yet. Its decision is read from the log when it is shown. */
export interface Sample extends Difference {
  readonly decisionId: string;
}

export interface Results extends Pick<Replay, 'replayed' | keyof Counts | 'byOutcome' | 'byRule' | 'missing'> {
  readonly samples: readonly Sample[];
}

const NO_COUNTS: Counts = { changed: 0, newlyBlocked: 0, newlyAllowed: 0, undecidable: 0 };
export const NO_RESULTS: Results = { replayed: 0, ...NO_COUNTS, byOutcome: [], byRule: [], missing: [], samples: [] };

const SAMPLES_OF_A_KIND = 5;
const MOST_SAMPLES = 100;
const LARGEST_SAMPLE = 64 * 1024;

/** Sums up differences, in memory that grows with the model and never with the log. */
export class ReplayTotals {
  private replayed = 0;
  private readonly counts = { ...NO_COUNTS };
  private readonly outcomes = new Rows<Replay['byOutcome'][number]>(({ from, to }) => `${from} ${to}`);
  private readonly rules = new Rows<Replay['byRule'][number]>(({ entity, rule }) => `${entity}\0${rule}`);
  private readonly lacks = new Rows<Replay['missing'][number]>(({ entity, path }) => `${entity}\0${path}`);
  private readonly samples: Sample[] = [];
  private readonly sampled = new Map<string, number>();

  add(logged: Decision, difference: Difference | undefined): void {
    this.replayed += 1;
    if (!difference) return;
    const { kind, rules, missing, after } = difference;
    const { entity } = logged.request;
    const one = { ...NO_COUNTS, changed: Number(kind !== 'undecidable'), [kind]: 1 };
    addCounts(this.counts, one);
    for (const rule of rules) addCounts(this.rules.at({ rule, entity, ...NO_COUNTS }), one);
    for (const path of missing) this.lacks.at({ entity, path, decisions: 0 }).decisions += 1;
    if (after && kind !== 'undecidable') {
      this.outcomes.at({ from: verdictOn(logged).outcome, to: verdictOn(after).outcome, decisions: 0 }).decisions += 1;
    }
    this.offer({ decisionId: logged.id, ...difference });
  }

  /** Adds the results of another part of the log. */
  include(part: Results): this {
    this.replayed += part.replayed;
    addCounts(this.counts, part);
    for (const row of part.byRule) addCounts(this.rules.at({ ...row, ...NO_COUNTS }), row);
    for (const row of part.byOutcome) this.outcomes.at({ ...row, decisions: 0 }).decisions += row.decisions;
    for (const row of part.missing) this.lacks.at({ ...row, decisions: 0 }).decisions += row.decisions;
    for (const sample of part.samples) this.offer(sample);
    return this;
  }

  get results(): Results {
    return {
      replayed: this.replayed,
      ...this.counts,
      byOutcome: this.outcomes.largestFirst(({ decisions }) => decisions),
      byRule: this.rules.largestFirst(({ changed, undecidable }) => changed + undecidable),
      missing: this.lacks.largestFirst(({ decisions }) => decisions),
      samples: this.samples,
    };
  }

  private offer(sample: Sample): void {
    if (this.samples.length >= MOST_SAMPLES) return;
    const causes = (sample.rules.length > 0 ? sample.rules : sample.missing).map((cause) => `${sample.kind} ${cause}`);
    const takenFor = (cause: string): number => this.sampled.get(cause) ?? 0;
    if (causes.every((cause) => takenFor(cause) >= SAMPLES_OF_A_KIND)) return;
    if (JSON.stringify(sample).length > LARGEST_SAMPLE) return;
    for (const cause of causes) this.sampled.set(cause, takenFor(cause) + 1);
    this.samples.push(sample);
  }
}

function addCounts(sum: Counts, more: Readonly<Counts>): void {
  sum.changed += more.changed;
  sum.newlyBlocked += more.newlyBlocked;
  sum.newlyAllowed += more.newlyAllowed;
  sum.undecidable += more.undecidable;
}

class Rows<Row extends object> {
  private readonly byKey = new Map<string, Writable<Row>>();

  constructor(private readonly keyOf: (row: Row) => string) {}

  /** The row with the key of `blank`, or else `blank` itself from now on. */
  at(blank: Row): Writable<Row> {
    const key = this.keyOf(blank);
    const row = this.byKey.get(key);
    if (!row) this.byKey.set(key, blank);
    return row ?? blank;
  }

  largestFirst(size: (row: Row) => number): Row[] {
    return [...this.byKey.values()].sort((a, b) => size(b) - size(a));
  }
}
