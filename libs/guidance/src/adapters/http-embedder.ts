import { Inject, Injectable } from '@nestjs/common';
import { z } from 'zod';
import { SETTINGS, type Settings } from '#skeleton/runtime';
import { Embedder, type Vector } from '../application/ports.js';

/** A vector of zeros has no direction, and so no similarity to anything. */
const vectorSchema = z.array(z.float32()).refine((vector) => vector.some((value) => Math.fround(value) !== 0));
const answerSchema = z.object({ data: z.array(z.object({ index: z.int().optional(), embedding: vectorSchema })) });

/** Speaks OpenAI's embeddings API. Its errors reach any caller, so they quote neither the address nor the answer. */
@Injectable()
export class HttpEmbedder extends Embedder {
  readonly model: string | undefined;

  constructor(@Inject(SETTINGS) private readonly settings: Settings) {
    super();
    this.model = settings.BYLAW_EMBEDDINGS_URL && settings.BYLAW_EMBEDDINGS_MODEL;
  }

  async embed(texts: readonly string[], signal: AbortSignal): Promise<Vector[]> {
    const fail = (fault: string, cause?: unknown): never => {
      throw new Error(`The embeddings endpoint ${signal.aborted ? 'did not answer in time' : fault}.`, { cause });
    };
    const response = await this.post(texts, signal).catch((cause: unknown) => fail('could not be reached', cause));
    const body: unknown = await response.json().catch(() => undefined);
    if (!response.ok) fail(`answered ${response.status}`);
    const items = answerSchema.safeParse(body).data?.data ?? [];
    const vectors = new Map(items.map(({ index, embedding }, place) => [index ?? place, embedding]));
    return texts.map((_, index) => {
      const vector = vectors.get(index);
      return vector && vector.length === vectors.get(0)?.length
        ? vector
        : fail('did not answer a vector for each text');
    });
  }

  private post(input: readonly string[], signal: AbortSignal): Promise<Response> {
    const { BYLAW_EMBEDDINGS_URL: address = '', BYLAW_EMBEDDINGS_KEY: key } = this.settings;
    const url = new URL(address);
    url.pathname = url.pathname.replace(/(\/embeddings)?\/*$/, '/embeddings');
    return fetch(url, {
      method: 'POST',
      headers: { 'content-type': 'application/json', ...(key && { authorization: `Bearer ${key}` }) },
      body: JSON.stringify({ model: this.model, input, encoding_format: 'float' }),
      redirect: 'manual',
      signal,
    });
  }
}
