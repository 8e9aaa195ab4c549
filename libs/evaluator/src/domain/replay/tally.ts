import type { Replay } from '#contracts';
import { verdictOn, type Decision } from '../decision.js';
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
export class Tally {
  private replayed: number;
  private readonly counts: Counts;
  private readonly outcomes: Rows<Replay['byOutcome'][number]>;
  private readonly rules: Rows<Replay['byRule'][number]>;
  private readonly lacks: Rows<Replay['missing'][number]>;
  private readonly samples: Sample[];

  constructor({ replayed, byOutcome, byRule, missing, samples, ...counts }: Results) {
    this.replayed = replayed;
    this.counts = counts;
    this.outcomes = new Rows(byOutcome, ({ from, to }) => `${from} ${to}`);
    this.rules = new Rows(byRule, ({ entity, rule }) => `${entity}\0${rule}`);
    this.lacks = new Rows(missing, ({ entity, path }) => `${entity}\0${path}`);
    this.samples = [...samples];
  }

  add(logged: Decision, difference: Difference | undefined): void {
    this.replayed += 1;
    if (!difference) return;
    const { kind, rules, missing, after } = difference;
    const { entity } = logged.request;
    const seen = [
      ...rules.map((rule) => count(this.rules.at({ rule, entity, ...NO_COUNTS }), kind)),
      ...missing.map((path) => ++this.lacks.at({ entity, path, decisions: 0 }).decisions),
    ];
    count(this.counts, kind);
    if (after && kind !== 'undecidable') {
      this.outcomes.at({ from: verdictOn(logged).outcome, to: verdictOn(after).outcome, decisions: 0 }).decisions += 1;
    }
    const isWanted = this.samples.length < MOST_SAMPLES && seen.some((times) => times <= SAMPLES_OF_A_KIND);
    if (isWanted && JSON.stringify(after).length <= LARGEST_SAMPLE) {
      this.samples.push({ decisionId: logged.id, ...difference });
    }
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
}

/** Answers how many there are of that kind now. */
function count(counts: Counts, kind: Difference['kind']): number {
  if (kind === 'newlyBlocked' || kind === 'newlyAllowed') counts.changed += 1;
  counts[kind] += 1;
  return kind === 'changed' ? counts.changed - counts.newlyBlocked - counts.newlyAllowed : counts[kind];
}

class Rows<Row extends object> {
  private readonly byKey: Map<string, Writable<Row>>;

  constructor(
    rows: readonly Row[],
    private readonly keyOf: (row: Row) => string,
  ) {
    this.byKey = new Map(rows.map((row) => [keyOf(row), { ...row }]));
  }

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
