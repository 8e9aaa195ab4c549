import { Inject, Injectable } from '@nestjs/common';
import { z } from 'zod';
import { Logger, SETTINGS, type Settings } from '#skeleton/runtime';
import { Embedder, InputRefused, type Vector } from '../application/ports.js';

/** A vector of zeros has no direction, and so no similarity to anything. */
const vectorSchema = z.array(z.float32()).refine((vector) => vector.some((value) => Math.fround(value) !== 0));
const answerSchema = z.object({ data: z.array(z.object({ index: z.int().optional(), embedding: vectorSchema })) });

const INPUT_REFUSED = new Set([400, 413, 422]);
/** Some servers answer 500 to an input that they have no room for. */
const ABOUT_SIZE = /too (long|large|many)|context (length|size|window)|batch size/i;
const MAX_REASON_LENGTH = 500;

/** Speaks OpenAI's embeddings API. Its errors reach any caller, so the provider's own words go only to the log. */
@Injectable()
export class HttpEmbedder extends Embedder {
  readonly model: string | undefined;
  private loggedRefusal: string | undefined;

  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly logger: Logger,
  ) {
    super();
    this.model = settings.BYLAW_EMBEDDINGS_URL && settings.BYLAW_EMBEDDINGS_MODEL;
  }

  async embed(texts: readonly string[], signal: AbortSignal): Promise<Vector[]> {
    const fail = (fault: string, cause?: unknown): never => {
      throw new Error(`The embeddings endpoint ${signal.aborted ? 'did not answer in time' : fault}.`, { cause });
    };
    const response = await this.post(texts, signal).catch((cause: unknown) => fail('could not be reached', cause));
    if (!response.ok) throw this.refusal(response.status, await response.text().catch(() => ''));
    this.loggedRefusal = undefined;
    const body: unknown = await response.json().catch(() => undefined);
    const items = answerSchema.safeParse(body).data?.data ?? [];
    const vectors = new Map(items.map(({ index, embedding }, place) => [index ?? place, embedding]));
    return texts.map((_, index) => {
      const vector = vectors.get(index);
      return vector && vector.length === vectors.get(0)?.length
        ? vector
        : fail('did not answer a vector for each text');
    });
  }

  private refusal(status: number, answer: string): Error {
    const key = this.settings.BYLAW_EMBEDDINGS_KEY;
    const reason = (key ? answer.replaceAll(key, '[key]') : answer).slice(0, MAX_REASON_LENGTH);
    const refusal = `${status} ${reason}`;
    if (refusal !== this.loggedRefusal) this.logger.warn({ status, reason }, 'The embeddings endpoint refused a call');
    this.loggedRefusal = refusal;
    const message = `The embeddings endpoint answered ${status}.`;
    const isAboutInput = INPUT_REFUSED.has(status) || (status === 500 && ABOUT_SIZE.test(answer));
    return isAboutInput ? new InputRefused(message) : new Error(message);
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
