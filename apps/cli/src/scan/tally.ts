import type { Hit, StoredRowJudge, StoredRowJudgement } from '#evaluator/judging';

export type Finding = Pick<Hit, 'rule' | 'outcome' | 'message' | 'missing'>;

export type Judgement = Pick<StoredRowJudgement, 'undecided'> & Record<'hits' | 'guardHits', readonly Finding[]>;

export interface RuleCount {
  readonly rule: string;
  readonly outcome: Hit['outcome'];
  records: number;
  /** The first row that has the finding, and what it says there. */
  readonly first: string;
  readonly message: string;
}

export interface Unjudged {
  readonly rule: string;
  readonly reason: string;
  readonly wantsData: boolean;
  records: number;
}

export interface ScanResult {
  readonly records: number;
  /** The rows that could not be saved as they are, were every rule enforced. */
  readonly failing: number;
  readonly byRule: Record<string, number>;
  readonly findings: readonly RuleCount[];
  readonly guards: Pick<ScanResult, 'failing' | 'byRule' | 'findings'>;
  readonly unjudged: readonly Unjudged[];
}

/** What is shown of the first row that has a finding. It is only worked out for that one. */
export type Describe = (finding: Finding) => Pick<RuleCount, 'first' | 'message'>;

export const stops = ({ outcome }: Finding): boolean => outcome === 'block' || outcome === 'require_approval';

/** Counts rows: one control may lower to several rules of one name, and a row that breaks two counts once. */
export class Tally {
  records = 0;
  readonly #checks = new FindingCounts();
  readonly #guards = new FindingCounts();
  readonly #undecided = new Map<string, Unjudged>();

  constructor(private readonly skipped: StoredRowJudge['rules']['unjudged']) {}

  add({ hits, guardHits, undecided }: Judgement, describe: Describe): void {
    this.records++;
    this.#checks.add(hits, describe);
    this.#guards.add(guardHits, describe);
    for (const { rule, lacks } of distinct(undecided)) {
      const entry = this.#undecided.get(rule) ?? { rule, reason: `lacks ${lacks}`, wantsData: true, records: 0 };
      entry.records++;
      this.#undecided.set(rule, entry);
    }
  }

  result(): ScanResult {
    const { records } = this;
    const skipped = [...this.skipped].map(([rule, obstacle]) => ({ rule, ...obstacle, records }));
    const undecided = [...this.#undecided.values()].filter(({ rule }) => !this.skipped.has(rule));
    return { records, ...this.#checks.result(), guards: this.#guards.result(), unjudged: [...undecided, ...skipped] };
  }
}

class FindingCounts {
  #failing = 0;
  readonly #counts = new Map<string, RuleCount>();

  add(findings: readonly Finding[], describe: Describe): void {
    if (findings.some(stops)) this.#failing++;
    for (const finding of distinct(findings)) {
      const { rule, outcome } = finding;
      const count = this.#counts.get(rule) ?? { rule, outcome, records: 0, ...describe(finding) };
      count.records++;
      this.#counts.set(rule, count);
    }
  }

  result(): ScanResult['guards'] {
    const findings = [...this.#counts.values()].sort((one, other) => other.records - one.records);
    return {
      failing: this.#failing,
      byRule: Object.fromEntries(findings.map(({ rule, records }) => [rule, records])),
      findings,
    };
  }
}

function distinct<Item extends { readonly rule: string }>(items: readonly Item[]): readonly Item[] {
  return items.length < 2
    ? items
    : items.filter((item, index) => items.findIndex(({ rule }) => rule === item.rule) === index);
}
