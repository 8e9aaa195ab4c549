import type { Checkpoint } from '#language';
import type { DecisionAnswer, Finding, RefusalData } from '#contracts';

/** The record of each entity. `bylaw types` writes one for your model. */
export type AnyRecords = Record<string, object>;

export interface Actor {
  readonly id: string | number;
  readonly roles?: readonly string[];
  readonly [attribute: string]: unknown;
}

export interface Override {
  readonly rules: readonly string[];
  readonly reason?: string | null;
}

export interface QuestionAbout<Entity extends string, Row> {
  readonly entity: Entity;
  readonly action: 'create' | 'update' | 'delete' | (string & {});
  readonly checkpoint?: Checkpoint;
  readonly recordId?: string | number | null;
  readonly form?: string | null;
  /** The whole record. Any field may be missing, since that is for Bylaw to find and explain. */
  readonly record: Draft<Row>;
  readonly previous?: Draft<Row> | null;
  readonly context?: object | null;
  readonly actor?: Actor;
  readonly override?: Override | null;
  readonly approvalId?: string | null;
}

type Draft<Row> = { readonly [Field in keyof Row]?: Row[Field] | null };

export type Question<Records = AnyRecords> = {
  [Entity in keyof Records & string]: QuestionAbout<Entity, Records[Entity]>;
}[keyof Records & string];

export interface Judged extends DecisionAnswer {
  readonly id: string;
  readonly failedOpen: false;
}

/** Stands in for a decision, where Bylaw was unreachable and the client is set to allow that. No rule has run. */
export interface FailedOpen extends Partial<Omit<Judged, 'failedOpen'>> {
  readonly failedOpen: true;
  readonly outcome: 'allow';
  readonly allowed: true;
  readonly findings: DecisionAnswer['findings'];
  readonly patches: DecisionAnswer['patches'];
}

export type Decision = Judged | FailedOpen;

/** An item of a batch that could not be judged. It has `allowed`, so that one test covers every item. */
export interface FailedItem {
  readonly allowed: false;
  readonly status: number;
  readonly error: RefusalData;
}

const MOST_LINES_SHOWN = 10;

/** The rules do not allow a change. The message is the explanation in words, and `decision` has it as data. */
export class BylawDeniedError extends Error {
  override readonly name = 'BylawDeniedError';
  /** The findings that stand in the way. */
  readonly reasons: readonly Finding[];

  constructor(
    readonly question: Pick<Question, 'entity' | 'action' | 'recordId'>,
    readonly decision: Judged,
    reasons = decision.findings.filter((finding) => refuses(finding) && !finding.shadow),
  ) {
    super(
      [`This ${question.action} of ${question.entity} ${verdictOf(decision)}:`, ...reasons.flatMap(explain)].join('\n'),
    );
    this.reasons = reasons;
  }
}

/** The error that a decision would have been, had its findings not been in shadow. */
export function denialInShadow(
  { entity, action, recordId }: Question,
  decision: Decision,
): BylawDeniedError | undefined {
  const reasons = decision.findings.filter((finding) => refuses(finding) && finding.shadow);
  if (decision.failedOpen || reasons.length === 0) return undefined;
  return new BylawDeniedError({ entity, action, recordId }, decision, reasons);
}

/** An outcome that a later server has added is taken to refuse. */
function refuses({ outcome, overridden, approved }: Finding): boolean {
  return !['warn', 'refresh', 'notify', 'audit'].includes(outcome) && !overridden && !approved;
}

function verdictOf({ allowed, outcome }: Judged): string {
  if (allowed) return 'would be refused';
  if (outcome === 'block') return 'is blocked';
  return outcome === 'require_approval' ? 'needs approval' : `is not allowed (${outcome})`;
}

function explain({ rule, message, next, items = [], itemCount = items.length }: Finding): string[] {
  const shown = items.slice(0, MOST_LINES_SHOWN).map((item) => {
    const values = item.because.map(({ path, value }) => `${path} is ${JSON.stringify(value)}`).join(', ');
    return `  - ${[item.path, item.message ?? values].filter(Boolean).join(': ')}`;
  });
  const more = itemCount > shown.length ? [`  - and ${itemCount - shown.length} more`] : [];
  return [`- ${message} ${next} (${rule})`, ...shown, ...more];
}
