import { Injectable } from '@nestjs/common';
import { fuse, type Ranking } from '../domain/ranking.js';
import { Library } from './library.js';
import { Meanings } from './meanings.js';
import { TextIndex, type OpenKind } from './ports.js';

/** Of each ranking. Nobody reads further. */
export const MOST_MATCHES = 200;

export interface Ranked {
  readonly matches: Ranking;
  readonly meta: { readonly ranking: 'text' | 'hybrid'; readonly fallback?: string };
}

/** Ranks notes and rules by their words and, where it can, by their meaning too. */
@Injectable()
export class Ranker {
  constructor(
    private readonly library: Library,
    private readonly index: TextIndex,
    private readonly meanings: Meanings,
  ) {}

  async rank(text: string, kinds: readonly OpenKind[]): Promise<Ranked> {
    if (kinds.length === 0 || text.trim() === '') return { matches: [], meta: { ranking: 'text' } };
    await this.library.catchUp();
    const [[byWords = []], byMeaning] = await Promise.all([
      this.index.rank([text], kinds, MOST_MATCHES),
      this.meanings.isOn ? this.meanings.rank(text, kinds, MOST_MATCHES) : undefined,
    ]);
    if (!byMeaning || 'fallback' in byMeaning)
      return { matches: fuse([byWords]), meta: { ranking: 'text', ...byMeaning } };
    return { matches: fuse([byMeaning, byWords]), meta: { ranking: 'hybrid' } };
  }
}
