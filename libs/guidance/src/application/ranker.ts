import { Injectable } from '@nestjs/common';
import { fuse, type Ranking } from '../domain/ranking.js';
import { RuleNotesCache } from './rule-notes-cache.js';
import { EmbeddingIndex } from './embedding-index.js';
import { TextIndex, type PublicKind } from './ports.js';

/** Of each ranking. Nobody reads further. */
export const MAX_MATCHES = 200;

export interface Ranked {
  readonly matches: Ranking;
  readonly meta: { readonly ranking: 'text' | 'hybrid'; readonly fallback?: string };
}

/** Ranks notes and rules by their words and, where it can, by their meaning too. */
@Injectable()
export class Ranker {
  constructor(
    private readonly ruleNotes: RuleNotesCache,
    private readonly index: TextIndex,
    private readonly embeddings: EmbeddingIndex,
  ) {}

  async rank(text: string, kinds: readonly PublicKind[]): Promise<Ranked> {
    if (kinds.length === 0 || text.trim() === '') return { matches: [], meta: { ranking: 'text' } };
    await this.ruleNotes.catchUp();
    const [[byWords = []], bySimilarity] = await Promise.all([
      this.index.rank([text], kinds, MAX_MATCHES),
      this.embeddings.isOn ? this.embeddings.rank(text, kinds, MAX_MATCHES) : undefined,
    ]);
    if (!bySimilarity || 'fallback' in bySimilarity)
      return { matches: fuse([byWords]), meta: { ranking: 'text', ...bySimilarity } };
    return { matches: fuse([bySimilarity, byWords]), meta: { ranking: 'hybrid' } };
  }
}
