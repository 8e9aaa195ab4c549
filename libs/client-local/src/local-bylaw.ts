import { BylawError, routes, type Actor, type BylawClient, type Question } from '#client';
import {
  decisionRequestSchema,
  exactJson,
  invalid,
  Refusal,
  REFUSAL_STATUS,
  validate,
  type DecisionAnswer,
} from '#contracts';
import { answerOf, draftDecision } from '#evaluator/judging';
import { modelOfFiles, modelOfSnapshot, type LocalModel } from './local-model.js';
import type { ModelFile, Snapshot } from './model-sources.js';

export type LocalQuestion<Records = Record<string, object>> = Question<Records> & {
  readonly override?: null;
  readonly approvalId?: null;
};

/** It is in no audit log, and has raised no notification and opened no approval. */
export interface LocalDecision extends DecisionAnswer {
  readonly logged: false;
}

export interface LocalOptions {
  /** For questions that name none. By default somebody without roles. */
  readonly actor?: Actor;
}

export interface FollowOptions extends LocalOptions {
  /** How often the server is asked for its version. 30 seconds by default. */
  readonly intervalMs?: number;
  /** The model could not be brought up to date, and the last one stays in use. By default, a warning on the console. */
  readonly onError?: (error: unknown) => void;
}

type Server = Pick<BylawClient, 'call'>;

const ANONYMOUS = { id: 'anonymous', roles: [] };
/** Whoever holds the whole model may name any actor. */
const CALLER = { principal: { id: 'local', roles: ['bylaw:service'] }, requestId: 'local' };

/** Decides in the caller's own process, with the server's code. It is for explaining: only the server enforces. */
export class LocalBylaw<Records extends Record<keyof Records, object> = Record<string, object>> {
  private timer: ReturnType<typeof setInterval> | undefined;
  private refreshing: Promise<void> | undefined;

  private constructor(
    private model: LocalModel,
    private readonly options: LocalOptions,
    private readonly server?: Server,
  ) {}

  /** From YAML text, or files in any syntax. */
  static async fromFiles<Records extends Record<keyof Records, object> = Record<string, object>>(
    model: string | readonly ModelFile[],
    options: LocalOptions = {},
  ): Promise<LocalBylaw<Records>> {
    const files = typeof model === 'string' ? [{ path: 'model.yaml', content: model }] : model;
    return new LocalBylaw(await modelOfFiles(files), options);
  }

  static async fromSnapshot<Records extends Record<keyof Records, object> = Record<string, object>>(
    snapshot: Snapshot,
    options: LocalOptions = {},
  ): Promise<LocalBylaw<Records>> {
    return new LocalBylaw(await modelOfSnapshot(snapshot), options);
  }

  /** From the server's model, and from each later version until `close()`. */
  static async follow<Records extends Record<keyof Records, object> = Record<string, object>>(
    server: Server,
    options: FollowOptions = {},
  ): Promise<LocalBylaw<Records>> {
    const { intervalMs = 30_000, onError = warn } = options;
    if (!(intervalMs >= 1 && intervalMs < 2 ** 31)) throw new TypeError('intervalMs is from 1 ms to 24 days.');
    const model = await modelOfSnapshot(await server.call(routes.queryConcepts));
    const local = new LocalBylaw<Records>(model, options, server);
    local.timer = setInterval(() => void local.refresh().catch(onError), intervalMs);
    // In Node it must not keep the process alive. A browser's timer is a number.
    if (typeof local.timer === 'object') local.timer.unref();
    return local;
  }

  /** The model in use. Pass it to a browser, which then needs no token. */
  get snapshot(): Snapshot {
    return this.model.snapshot;
  }

  async decide(question: LocalQuestion<Records>): Promise<LocalDecision> {
    try {
      // As it would travel, so that dates and big numbers are read as the server reads them.
      const actor = question.actor ?? this.options.actor ?? ANONYMOUS;
      const request = validate(
        decisionRequestSchema,
        exactJson(Object.assign({}, question, { actor }), 'body'),
        'body',
      );
      for (const key of ['override', 'approvalId'] as const) {
        if (request[key]) throw invalid(key, 'NEEDS_SERVER', `${key} must go on record, so only the server takes it.`);
      }
      const { decision } = await draftDecision(this.model, request, CALLER, {
        id: 'local',
        now: new Date().toISOString(),
      });
      return Object.assign(answerOf(decision), { logged: false } as const);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      const { code, message, details } = error;
      throw new BylawError(message, {
        status: REFUSAL_STATUS[code],
        code,
        details: details.map((each) => ({ ...each })),
      });
    }
  }

  /** Takes the server's current version now, where it follows a server. */
  refresh(): Promise<void> {
    return (this.refreshing ??= this.catchUp().finally(() => (this.refreshing = undefined)));
  }

  /** Stops following. The last model stays in use. */
  close(): void {
    clearInterval(this.timer);
  }

  private async catchUp(): Promise<void> {
    if (!this.server) return;
    const { semanticVersion } = await this.server.call(routes.currentVersion);
    if (semanticVersion === this.snapshot.semanticVersion) return;
    this.model = await modelOfSnapshot(await this.server.call(routes.queryConcepts));
  }
}

function warn(error: unknown): void {
  console.warn(`Bylaw's local model may be out of date: ${String(error)}`);
}
