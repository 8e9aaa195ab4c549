import { randomInt, randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { withDeadline } from '#skeleton/runtime';
import type { ApiClient } from '#testing';

/** How each client of the gateway asks. A batch is stored by a transaction, and a single decision by one statement. */
const CLIENTS = ['pinned', 'single', 'single', 'batch'] as const;
const USUAL_PACE = { decisionPauseMs: 40, publishPauseMs: 400 };
/** Longer than a decision may take. A client that has heard nothing by then asks again. */
const CLIENT_TIMEOUT_MS = 15_000;
const LEAST_RETRY_PAUSE_MS = 100;
/** After this long, the gateway may have asked a second evaluator, unseen by the client. */
const GATEWAY_REPEATS_AFTER_MS = 4000;
const LEVELS = 10;
const DECISIONS = '/api/v1/decisions';

/** Each publish moves the limit, so the right answer depends on the version. */
const modelWith = (limit: number) => ({
  entity: 'ticket',
  fields: { level: 'integer' },
  governance: {
    rules: [
      { id: 'too-high', scope: 'form', trigger: 'validate', outcome: 'block', when: `level > ${limit}`, message: 'No' },
    ],
  },
});

export interface Published {
  readonly askedAt: number;
  readonly version: number;
  readonly limit: number;
}

export interface Decided {
  /** `gateway`, or the URL of the evaluator that was asked directly. */
  readonly via: string;
  readonly askedAt: number;
  readonly recordId: string;
  readonly level: number;
  /** The latest version whose publish had been answered when it was asked. */
  readonly known: number;
  readonly isPinned: boolean;
  readonly id: string;
  readonly allowed: boolean;
  readonly version: number;
}

/** One attempt at a single decision, however it ended. */
export interface Wait {
  readonly via: string;
  readonly from: number;
  readonly to: number;
}

/** Clients that publish and ask at a bounded rate, repeat with the same key until they are answered, and remember. */
export class Load {
  readonly published: Published[] = [];
  readonly decided: Decided[] = [];
  /** Attempts that got 503, or with status 0, no answer. */
  readonly failed: { via: string; path: string; at: number; status: number }[] = [];
  /** Records of pinned questions whose repeat came too late for their version. The first attempt may have been logged. */
  readonly inDoubt: string[] = [];
  readonly waits: Wait[] = [];
  /** Answers that no fault excuses. */
  readonly surprises: string[] = [];
  private loops: Promise<void>[] = [];
  private state: 'running' | 'finishing' | 'abandoned' = 'running';

  constructor(
    private readonly gateway: ApiClient,
    private readonly evaluators: readonly ApiClient[],
    private readonly pace = USUAL_PACE,
  ) {}

  get version(): number {
    return this.published.at(-1)?.version ?? 0;
  }

  async start(): Promise<void> {
    await this.publish();
    for (const api of this.evaluators) await this.decide(api, 'pinned');
    const { decisionPauseMs, publishPauseMs } = this.pace;
    this.loops = [
      this.repeat(publishPauseMs, () => this.publish()),
      // One client for each evaluator, so that the order of its answers is known.
      ...this.evaluators.map((api) => this.repeat(decisionPauseMs, () => this.decide(api, 'single'))),
      ...CLIENTS.map((way) => this.repeat(decisionPauseMs, () => this.decide(this.gateway, way))),
    ];
  }

  async stop(state: 'finishing' | 'abandoned' = 'finishing'): Promise<void> {
    this.state = state;
    await Promise.all(this.loops);
  }

  /** Posts with one key until the answer has an expected status. */
  async insist(api: ApiClient, path: string, body: object, expected: readonly number[]) {
    const [key, via] = [randomUUID(), this.via(api)];
    for (let isRepeat = false; this.state !== 'abandoned'; isRepeat = true) {
      const askedAt = Date.now();
      const call = withDeadline(
        CLIENT_TIMEOUT_MS,
        api.call('POST', path, body, { key }),
        () => new Error('No answer.'),
      );
      const { status = 0, json, text } = (await call.catch(() => undefined)) ?? {};
      if (path.split('?')[0] === DECISIONS) this.waits.push({ via, from: askedAt, to: Date.now() });
      if (expected.includes(status)) return { askedAt, data: json.data, isRepeat };
      if (status === 0 || status === 503) this.failed.push({ via, path, at: Date.now(), status });
      else this.surprises.push(`${path}: ${status} ${text}`);
      await sleep(Math.max(this.pace.decisionPauseMs, LEAST_RETRY_PAUSE_MS));
    }
    return undefined;
  }

  private async repeat(pauseMs: number, act: () => Promise<void>): Promise<void> {
    while (this.state === 'running') await act().then(() => sleep(pauseMs));
  }

  private async publish(): Promise<void> {
    const limit = (this.published.length * 3) % LEVELS;
    const answer = await this.insist(this.gateway, '/api/v1/changes', modelWith(limit), [201]);
    if (answer)
      this.published.push({ askedAt: answer.askedAt, version: answer.data.attributes.semanticVersion, limit });
  }

  private async decide(api: ApiClient, way: (typeof CLIENTS)[number]): Promise<void> {
    const question = {
      recordId: randomUUID(),
      level: randomInt(LEVELS + 1),
      known: this.version,
      isPinned: way === 'pinned',
    };
    const { recordId, level, known, isPinned } = question;
    const body = { entity: 'ticket', action: 'create', recordId, record: { level } };
    const answer =
      way === 'batch'
        ? await this.insist(api, `${DECISIONS}/batch`, { decisions: [body] }, [200])
        : await this.insist(
            api,
            DECISIONS + (isPinned ? `?version=${known}` : ''),
            body,
            isPinned ? [200, 409] : [200],
          );
    if (!answer) return;
    const { askedAt, data, isRepeat } = answer;
    if (data) {
      const { id, decision } =
        way === 'batch' ? data.attributes.results[0] : { id: data.id, decision: data.attributes };
      const { allowed, semanticVersion: version } = decision;
      this.decided.push({ ...question, via: this.via(api), askedAt, id, allowed, version });
    } else if (isRepeat || Date.now() - askedAt > GATEWAY_REPEATS_AFTER_MS) {
      this.inDoubt.push(recordId);
    }
  }

  private via(api: ApiClient): string {
    return api === this.gateway ? 'gateway' : api.url;
  }
}
