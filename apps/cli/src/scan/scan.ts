import { Refusal } from '#contracts';
import type { StoredRowJudge } from '#evaluator/judging';
import { Progress } from '../shared/progress.js';
import { messageOf } from './describe.js';
import type { FailingRow } from './failing-rows.js';
import type { Rows, StoredRow } from './rows.js';
import type { Secrets } from './secrets.js';
import { stops, Tally, type Judgement, type ScanResult } from './tally.js';

/** Fewer rows are done before a bar could be read. */
const ROWS_FOR_A_BAR = 50_000;

/** One pass over some rows. */
export class Scan {
  readonly #tally: Tally;

  constructor(
    private readonly judge: StoredRowJudge,
    private readonly entity: string,
    private readonly rows: Rows,
    private readonly secrets: Secrets,
  ) {
    this.#tally = new Tally(judge.rules.unjudged);
  }

  async count(): Promise<ScanResult> {
    const batches = this.failingRows();
    while (!(await batches.next()).done);
    return this.result();
  }

  result(): ScanResult {
    return this.#tally.result();
  }

  /** Judges and counts the rows as it is read. */
  async *failingRows(): AsyncGenerator<FailingRow[]> {
    const progress = new Progress('Scanning');
    try {
      for await (const { rows, expected } of this.rows.batches) {
        const failing: FailingRow[] = [];
        for (const row of rows) {
          const judgement = await this.judge.judge(row.record, row.context).catch(this.refused);
          this.#tally.add(judgement, (finding) => ({
            first: this.labelOf(row),
            message: messageOf(finding, this.secrets),
          }));
          const faults = judgement.hits.filter(stops);
          if (faults.length === 0) continue;
          failing.push({
            row,
            rules: [...new Set(faults.map(({ rule }) => rule))],
            messages: faults.map((fault) => messageOf(fault, this.secrets)),
          });
        }
        if (expected >= ROWS_FOR_A_BAR) progress.show(this.#tally.records, expected);
        yield failing;
      }
    } finally {
      progress.end();
    }
  }

  /** A row that the server would not even judge cannot be saved either. */
  private readonly refused = (cause: unknown): Judgement => {
    if (!(cause instanceof Refusal)) throw cause;
    const hits = [{ rule: `${this.entity}.refused`, outcome: 'block', message: [cause.message], missing: [] }] as const;
    return { hits, guardHits: [], undecided: [] };
  };

  /** A place in a query's result is no help in finding a row again. */
  private labelOf(row: StoredRow): string {
    const { positionName, headings } = this.rows;
    const id = positionName === 'row' && !this.secrets.has('id') ? row.cells()[headings.indexOf('id')] : undefined;
    return id === undefined ? `${positionName} ${row.position}` : `id ${this.secrets.textOf(id)}`;
  }
}
