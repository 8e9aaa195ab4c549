import type { Checkpoint } from '#language';
import type { DecisionAnswer, RefusalData } from '#contracts';

/** The record of each entity. `bylaw types` writes one for your model. */
export type AnyRecords = Record<string, object>;

export interface Actor {
  readonly id: string;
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

/** The rules do not allow a change. The message is the explanation in words, and `decision` has it as data. */
export class BylawDeniedError extends Error {
  override readonly name = 'BylawDeniedError';

  constructor(
    readonly question: Pick<Question, 'entity' | 'action' | 'recordId'>,
    readonly decision: Judged,
  ) {
    const verdict = decision.outcome === 'block' ? 'is blocked' : 'needs approval';
    const reasons = decision.findings
      .filter(({ outcome }) => outcome === 'block' || outcome === 'require_approval')
      .filter(({ overridden, shadow, approved }) => !overridden && !shadow && !approved)
      .map(({ rule, message, next }) => `- ${message} ${next} (${rule})`);
    super([`This ${question.action} of ${question.entity} ${verdict}:`, ...reasons].join('\n'));
  }
}
