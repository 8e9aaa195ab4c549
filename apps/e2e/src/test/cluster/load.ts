import { randomInt, randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { ApiClient } from '#testing';

const CLIENTS = 4;
const DECISION_PAUSE_MS = 40;
const PUBLISH_PAUSE_MS = 400;
const RETRY_PAUSE_MS = 100;
const LEVELS = 10;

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

/** Clients that publish and ask at a bounded rate, repeat with the same key until they are answered, and remember. */
export class Load {
  readonly published: Published[] = [];
  readonly decided: Decided[] = [];
  /** Attempts that got 503, or with status 0, no answer. */
  readonly failed: { via: string; path: string; at: number; status: number }[] = [];
  /** Answers that no fault excuses. */
  readonly surprises: string[] = [];
  private loops: Promise<void>[] = [];
  private state: 'running' | 'finishing' | 'abandoned' = 'running';

  constructor(
    private readonly gateway: ApiClient,
    private readonly evaluators: readonly ApiClient[],
  ) {}

  get version(): number {
    return this.published.at(-1)?.version ?? 0;
  }

  async start(): Promise<void> {
    await this.publish();
    for (const api of this.evaluators) await this.decide(api, true);
    this.loops = [
      this.repeat(PUBLISH_PAUSE_MS, () => this.publish()),
      // One client for each evaluator, so that the order of its answers is known.
      ...this.evaluators.map((api) => this.repeat(DECISION_PAUSE_MS, () => this.decide(api, false))),
      ...Array.from({ length: CLIENTS }, (_, n) =>
        this.repeat(DECISION_PAUSE_MS, () => this.decide(this.gateway, n === 0)),
      ),
    ];
  }

  async stop(state: 'finishing' | 'abandoned' = 'finishing'): Promise<void> {
    this.state = state;
    await Promise.all(this.loops);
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

  private async decide(api: ApiClient, isPinned: boolean): Promise<void> {
    const question = { recordId: randomUUID(), level: randomInt(LEVELS + 1), known: this.version, isPinned };
    const { recordId, level, known } = question;
    const body = { entity: 'ticket', action: 'create', recordId, record: { level } };
    const path = `/api/v1/decisions${isPinned ? `?version=${known}` : ''}`;
    const answer = await this.insist(api, path, body, isPinned ? [200, 409] : [200]);
    if (!answer?.data) return;
    const { askedAt, data } = answer;
    const { allowed, semanticVersion: version } = data.attributes;
    this.decided.push({ ...question, via: this.via(api), askedAt, id: data.id, allowed, version });
  }

  private async insist(api: ApiClient, path: string, body: object, expected: readonly number[]) {
    for (const key = randomUUID(); this.state !== 'abandoned'; await sleep(RETRY_PAUSE_MS)) {
      const askedAt = Date.now();
      const { status = 0, json, text } = (await api.call('POST', path, body, { key }).catch(() => undefined)) ?? {};
      if (expected.includes(status)) return { askedAt, data: json.data };
      if (status === 0 || status === 503) this.failed.push({ via: this.via(api), path, at: Date.now(), status });
      else this.surprises.push(`${path}: ${status} ${text}`);
    }
    return undefined;
  }

  private via(api: ApiClient): string {
    return api === this.gateway ? 'gateway' : api.url;
  }
}
