import { routes } from '#contracts';
import type { ApprovalView, Ballot, DecisionAnswer, HistoryEntry, InputOf, Page, ResultOf } from '#contracts';
import type { JsonObject } from '#language';
import { BylawDeniedError } from './decision.js';
import type { Actor, AnyRecords, Decision, FailedItem, FailedOpen, Judged, Question } from './decision.js';
import { BylawError, BylawUnreachableError } from './errors.js';
import { jsonUpload } from './request.js';
import { Transport, type CallOptions, type TransportOptions } from './transport.js';

type Outages =
  | { readonly whenUnreachable?: 'throw'; readonly onFailOpen?: never }
  | {
      readonly whenUnreachable: 'allow';
      /** The only trace of a change that Bylaw never saw. It is awaited, and if it throws, so does the call. */
      readonly onFailOpen: (question: Question, error: BylawUnreachableError) => unknown;
    };

export type ClientOptions = Partial<TransportOptions> &
  Outages & {
    /** Answer on this version of the model only: 409 once it has moved on. */
    readonly version?: number;
    /** Names the actor of a question that names none. Without it, or on `'token'`, that is the token's subject. */
    readonly actor?: () => Actor | 'token' | Promise<Actor | 'token'>;
  };

export interface PinnedOptions extends CallOptions {
  readonly version?: number;
}

export interface PublishOptions extends PinnedOptions {
  readonly dryRun?: boolean;
  readonly prune?: boolean;
}

export interface StoredRecord<Row> {
  readonly recordId: string | number;
  readonly record: Partial<Row>;
  readonly context?: object;
  readonly sourceChangedAt?: Date | string;
  readonly refreshedAt?: Date | string;
}

export type Approval = ApprovalView & { readonly id: string };
export type ApprovalQuery = InputOf<typeof routes.listApprovals>['query'];
export type HistoryQuery = InputOf<typeof routes.getRecordHistory>['query'];
export type PolicyResult = ResultOf<typeof routes.evaluatePolicy>;
export type Reconciliation = ResultOf<typeof routes.reconcile>['attributes'];
export type TableEvaluation = ResultOf<typeof routes.evaluateTable>['attributes'];
export type Publication = ResultOf<typeof routes.publishChange>['attributes'];

/** A method that judging an ORM's writes needs, and that is no part of the public API. */
export const failOpenOrThrow = Symbol('failOpenOrThrow');

const LOCAL_SERVER = 'http://127.0.0.1:8000';

export class BylawClient<Records extends Record<keyof Records, object> = AnyRecords> extends Transport {
  constructor(private readonly options: ClientOptions = {}) {
    super({ token: setting('BYLAW_TOKEN'), ...options, url: options.url ?? setting('BYLAW_URL') ?? LOCAL_SERVER });
    // A caller in plain JavaScript has no compiler to say so.
    if (options.whenUnreachable === 'allow' && typeof options.onFailOpen !== 'function') {
      throw new TypeError("whenUnreachable: 'allow' needs onFailOpen, to record what was let through.");
    }
  }

  /** Answers whatever the outcome: look at `allowed`, or use `enforce`. */
  async decide(question: Question<Records>, options?: PinnedOptions): Promise<Decision> {
    const asked = await this.withActor(question);
    try {
      const input = { query: this.pin(options), body: asWire<'decide'>(asked) };
      const { id, attributes } = await this.call(routes.decide, input, options);
      return judged(id, attributes);
    } catch (error) {
      return this[failOpenOrThrow](asked, error);
    }
  }

  /** As `decide`, but throws `BylawDeniedError` unless the change is allowed. */
  async enforce(question: Question<Records>, options?: PinnedOptions): Promise<Decision> {
    const decision = await this.decide(question, options);
    if (decision.allowed) return decision;
    const { entity, action, recordId } = question;
    throw new BylawDeniedError({ entity, action, recordId }, decision);
  }

  /** Up to 1000 questions on one version, answered in order. */
  async decideBatch(
    questions: readonly Question<Records>[],
    options?: PinnedOptions,
  ): Promise<(Judged | FailedItem)[]> {
    if (questions.length === 0) return [];
    const decisions = await Promise.all(questions.map((question) => this.withActor(question)));
    const input = { query: this.pin(options), body: asWire<'decideBatch'>({ decisions }) };
    const { results } = (await this.call(routes.decideBatch, input, options)).attributes;
    if (results.length !== questions.length) {
      throw contradiction(`${results.length} results for ${questions.length} questions`);
    }
    return results.map((item) => ('error' in item ? { ...item, allowed: false } : judged(item.id, item.decision)));
  }

  /** Whether the access lists of the entity `resource` let the actor take the action. */
  async isAllowed(
    question: { readonly actor?: Actor; readonly action: string; readonly resource: keyof Records & string },
    options?: PinnedOptions,
  ): Promise<boolean> {
    const input = { query: this.pin(options), body: asWire<'authorize'>(await this.withActor(question)) };
    return (await this.call(routes.authorize, input, options)).attributes.allowed;
  }

  evaluatePolicy(policyId: string, data: object = {}, options?: PinnedOptions): Promise<PolicyResult> {
    const body = { policyId, data: data as JsonObject };
    return this.call(routes.evaluatePolicy, { query: this.pin(options), body }, options);
  }

  /** Where the result is unknown, it is null, and `unknown` says why. */
  async evaluateTable(table: string, inputs: object, options?: PinnedOptions): Promise<TableEvaluation> {
    const body = { table, inputs: inputs as JsonObject };
    return (await this.call(routes.evaluateTable, { query: this.pin(options), body }, options)).attributes;
  }

  async reconcile<Entity extends keyof Records & string>(
    entity: Entity,
    records: readonly StoredRecord<Records[Entity]>[],
    options?: PinnedOptions,
  ): Promise<Reconciliation> {
    const input = { query: this.pin(options), body: asWire<'reconcile'>({ entity, records }) };
    return (await this.call(routes.reconcile, input, options)).attributes;
  }

  /** Publishes YAML text, or files in any syntax, as one version. */
  async publish(
    model: string | readonly { readonly path: string; readonly content: string }[],
    options: PublishOptions = {},
  ): Promise<Publication> {
    const files = typeof model === 'string' ? [{ path: 'model.yaml', content: model }] : model;
    const query = { ...this.pin(options), dryRun: options.dryRun, prune: options.prune };
    return (await this.call(routes.publishChange, { query, body: jsonUpload({ files }) }, options)).attributes;
  }

  async listApprovals(query?: ApprovalQuery, options?: CallOptions): Promise<Page<Approval>> {
    const page = await this.call(routes.listApprovals, { query }, options);
    const items = page.items.map(({ id, attributes }) => ({ id, ...attributes }));
    if (!page.meta?.nextSkip) return { items, total: page.total };
    // A large page comes in parts, and a caller who counts pages would miss the later ones.
    const rest = await this.listApprovals({ ...query, skip: Number(page.meta.nextSkip) }, options);
    return { items: [...items, ...rest.items], total: rest.total };
  }

  async getApproval(id: string, options?: CallOptions): Promise<Approval> {
    return { id, ...(await this.call(routes.getApproval, { params: { id } }, options)).attributes };
  }

  /** Votes as the token's subject, never as `actor`: nobody votes on another's behalf. */
  async vote(id: string, ballot: Ballot, options?: CallOptions): Promise<Approval> {
    return { id, ...(await this.call(routes.castVote, { params: { id }, body: ballot }, options)).attributes };
  }

  /** Takes back a request that is pending, or granted and not yet used. The token must be one that asked for it. */
  async withdraw(id: string, body: { readonly comment?: string } = {}, options?: CallOptions): Promise<Approval> {
    return { id, ...(await this.call(routes.withdrawApproval, { params: { id }, body }, options)).attributes };
  }

  /** A page of a record's decisions, overrides and votes, oldest first. It needs `bylaw:auditor`. */
  async history(
    entity: string,
    recordId: string | number,
    query?: HistoryQuery,
    options?: CallOptions,
  ): Promise<Page<HistoryEntry>> {
    const page = await this.call(routes.getRecordHistory, { params: { entity, id: String(recordId) }, query }, options);
    return { ...page, items: page.items.map(({ attributes }) => attributes) };
  }

  /** The version that calls are pinned to, if any. */
  get version(): number | undefined {
    return this.options.version;
  }

  /**
   * Applies `whenUnreachable` to an error that kept a question from being answered. Some questions never fail open:
   * a rendering would show what is hidden, and an override or an approval must be on record.
   */
  async [failOpenOrThrow](question: Question, error: unknown): Promise<FailedOpen> {
    const needsBylaw = question.checkpoint === 'before_render' || Boolean(question.override ?? question.approvalId);
    if (this.options.whenUnreachable !== 'allow' || needsBylaw || !(error instanceof BylawUnreachableError))
      throw error;
    await this.options.onFailOpen(question, error);
    return { failedOpen: true, outcome: 'allow', allowed: true, findings: [], patches: {} };
  }

  private async withActor<Asked extends { readonly actor?: Actor }>(question: Asked): Promise<Asked> {
    if (question.actor || !this.options.actor) return question;
    const actor = (await this.options.actor()) as Actor | 'token' | undefined;
    // Or else the question would be judged as if the application itself had asked it.
    if (!actor) throw new TypeError("The client's `actor` function named nobody.");
    return actor === 'token' ? question : { ...question, actor };
  }

  private pin(options?: PinnedOptions): { version?: number } {
    return { version: options?.version ?? this.version };
  }
}

/** The transport turns dates and the like into JSON, so a body may hold more than its wire type says. */
function asWire<Name extends 'decide' | 'decideBatch' | 'authorize' | 'reconcile'>(
  body: object,
): InputOf<(typeof routes)[Name]>['body'] {
  return body as InputOf<(typeof routes)[Name]>['body'];
}

function judged(id: string, answer: DecisionAnswer): Judged {
  const { outcome, allowed } = answer;
  if (allowed !== (outcome === 'allow' || outcome === 'warn')) {
    throw contradiction(`the outcome ${outcome} with allowed: ${String(allowed)}`);
  }
  return { ...answer, id, failedOpen: false };
}

function contradiction(what: string): BylawError {
  return new BylawError(`The answer is not one of Bylaw's: it has ${what}.`, { status: 200, code: 'BAD_ANSWER' });
}

function setting(name: string): string | undefined {
  const value = typeof process === 'undefined' ? undefined : process.env[name]?.trim();
  return value === '' ? undefined : value;
}
