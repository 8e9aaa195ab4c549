import { Injectable } from '@nestjs/common';
import { endsWithin, Health, Logger, messageOf, Routine, sha256 } from '#skeleton/runtime';
import { chunksOf, idOf, MAX_CHUNK_LENGTH, type Passage } from '../domain/passage.js';
import type { Ranking } from '../domain/ranking.js';
import { embedAccepted, PROBE_TEXT } from './embed-accepted.js';
import { Embedder, VectorIndex, VectorStore, type PublicKind, type Vector } from './ports.js';

/** How long a search waits for the endpoint before it goes on without. */
const WAIT_MS = 3000;
const BATCH_TIMEOUT_MS = 30_000;
const TEXTS_PER_CALL = 32;
const PASSAGES_PER_STEP = 256;
export const CANDIDATES_PER_RULE = 10;

interface IndexingJob {
  readonly passages: readonly Passage[];
  /** Called once they are all in the index, with the nearest notes of each rule. */
  readonly done: (notesByRule: ReadonlyMap<string, Ranking>) => void;
}

/** Keeps the vectors of notes and rules up to date in the background, and ranks by them. */
@Injectable()
export class EmbeddingIndex extends Routine {
  private job: IndexingJob | undefined;
  /** The hashes of the parts of each passage in the index. */
  private readonly indexed = new Map<string, string>();
  /** The passages that have a part which the endpoint refused. They are tried again when they change. */
  private readonly incomplete = new Set<string>();
  private fault: string | undefined;

  constructor(
    private readonly embedder: Embedder,
    private readonly store: VectorStore,
    private readonly index: VectorIndex,
    health: Health,
    private readonly logger: Logger,
  ) {
    super({ name: 'evaluator.embeddings', everyMs: 1000, logger });
    if (this.isOn) health.watch('evaluator.embeddings', { vital: false, probe: () => this.describe() });
  }

  get isOn(): boolean {
    return this.embedder.model !== undefined;
  }

  schedule(job: IndexingJob): void {
    if (!this.isOn) return;
    this.job = job;
    this.task.wake();
  }

  /** The ranking, or why there is none. An index that lacks some passages would bury them, so it is not used. */
  async rank(text: string, kinds: readonly PublicKind[], most: number): Promise<Ranking | { fallback: string }> {
    if (this.job) await endsWithin(WAIT_MS, this.task.runNow());
    if (this.job) return { fallback: this.fault ?? 'The notes and rules are still being embedded.' };
    try {
      const query = Array.from(text).slice(0, MAX_CHUNK_LENGTH).join('');
      const signal = AbortSignal.timeout(WAIT_MS);
      const [vector] = await this.trackingFaults(() =>
        embedAccepted([query], (texts) => this.embedder.embed(texts, signal)),
      );
      if (!vector) return { fallback: 'The embeddings endpoint refused this query. It may be too long.' };
      return await this.trackingFaults(() => this.index.rank(vector, kinds, most));
    } catch (error) {
      return { fallback: messageOf(error) };
    }
  }

  protected step(stopping: AbortSignal): Promise<boolean> {
    return this.advance(stopping).catch((error: unknown) => {
      // A call that a shutdown cuts off is no fault of the endpoint.
      if (stopping.aborted) return false;
      throw error;
    });
  }

  private async advance(stopping: AbortSignal): Promise<boolean> {
    const { job, embedder } = this;
    if (embedder.model === undefined) return false;
    const { model } = embedder;
    if (!job) {
      // Or else health would stay degraded until somebody searches.
      if (this.fault !== undefined) await this.trackingFaults(() => this.embed([PROBE_TEXT], stopping));
      return false;
    }
    const notesByRule = await this.trackingFaults(() => this.catchUp(model, job.passages, stopping));
    if (this.job !== job) return true;
    this.job = undefined;
    job.done(notesByRule);
    return false;
  }

  private async catchUp(
    model: string,
    passages: readonly Passage[],
    stopping: AbortSignal,
  ): Promise<Map<string, Ranking>> {
    const wanted = passages.map((passage) => {
      const chunks = chunksOf(passage).map((text) => ({ text, hash: sha256(text) }));
      return { ...passage, id: idOf(passage), chunks, hashes: chunks.map(({ hash }) => hash).join() };
    });
    const current = new Set(wanted.filter(({ id, hashes }) => this.indexed.get(id) === hashes).map(({ id }) => id));
    const outdated = [...this.indexed.keys()].filter((id) => !current.has(id));
    await this.index.drop(outdated);
    for (const id of outdated) {
      this.indexed.delete(id);
      this.incomplete.delete(id);
    }

    const lacking = wanted.filter(({ id }) => !current.has(id));
    for (let start = 0; start < lacking.length; start += PASSAGES_PER_STEP) {
      const some = lacking.slice(start, start + PASSAGES_PER_STEP);
      const texts = new Map(some.flatMap(({ chunks }) => chunks.map(({ hash, text }) => [hash, text])));
      const vectors = await this.vectorsOf(model, texts, stopping);
      await this.index.put(
        some.map((one) => ({
          ...one,
          vectors: one.chunks.map(({ hash }) => vectors.get(hash)).filter((vector) => vector !== undefined),
        })),
      );
      for (const { id, hashes, chunks } of some) {
        this.indexed.set(id, hashes);
        const skipped = chunks.filter(({ hash }) => !vectors.has(hash)).length;
        if (skipped === 0) continue;
        this.incomplete.add(id);
        this.logger.warn(
          { passage: id, parts: chunks.length, skipped },
          'Text that the embeddings endpoint refuses is skipped',
        );
      }
    }
    await this.store.dropAllBut(wanted.flatMap(({ chunks }) => chunks.map(({ hash }) => hash)));
    return this.index.rankNotesByRule(CANDIDATES_PER_RULE);
  }

  private async vectorsOf(
    model: string,
    texts: ReadonlyMap<string, string>,
    stopping: AbortSignal,
  ): Promise<Map<string, Vector>> {
    const vectors = await this.store.find(model, [...texts.keys()]);
    const unseen = [...texts].filter(([hash]) => !vectors.has(hash));
    for (let start = 0; start < unseen.length; start += TEXTS_PER_CALL) {
      const batch = unseen.slice(start, start + TEXTS_PER_CALL);
      const made = await embedAccepted(
        batch.map(([, text]) => text),
        (some) => this.embed(some, stopping),
      );
      const fresh = new Map(batch.flatMap(([hash], index) => (made[index] ? [[hash, made[index]]] : [])));
      await this.store.save(model, fresh);
      for (const [hash, vector] of fresh) vectors.set(hash, vector);
    }
    return vectors;
  }

  private embed(texts: readonly string[], stopping: AbortSignal): Promise<Vector[]> {
    return this.embedder.embed(texts, AbortSignal.any([stopping, AbortSignal.timeout(BATCH_TIMEOUT_MS)]));
  }

  private async trackingFaults<Result>(work: () => Promise<Result>): Promise<Result> {
    try {
      const result = await work();
      this.fault = undefined;
      return result;
    } catch (error) {
      this.fault = messageOf(error);
      throw error;
    }
  }

  private describe(): string {
    if (this.fault !== undefined) throw new Error(`${this.fault} Guidance is ranked by its words alone.`);
    const skipped = this.incomplete.size > 0 ? `, ${this.incomplete.size} of them with text skipped` : '';
    return `${this.indexed.size} notes and rules embedded${skipped}${this.job ? ', and more under way' : ''}`;
  }
}
