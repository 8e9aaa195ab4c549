import type { NoteLink } from '#contracts';
import { idOf, type Note } from './passage.js';

export interface Match {
  /** The id of a passage. */
  readonly id: string;
  readonly score: number;
}

/** The best first. */
export type Ranking = readonly Match[];

/** The usual constant of reciprocal rank fusion: it keeps one first place from outweighing two good ones. */
const DAMPING = 60;
/** A finding lists this many notes beside its pinned ones. */
const MAX_RELATED = 3;
/** A note that scores less than this share of the best one has only a common word to offer. */
const MIN_SHARE_OF_BEST = 0.5;

/** Reciprocal rank fusion, scaled so that first place in every ranking gives 1. Of equals, the earlier ranking's leads. */
export function fuse(rankings: readonly Ranking[]): Match[] {
  const scores = new Map<string, number>();
  for (const ranking of rankings) {
    for (const [index, { id }] of ranking.entries()) {
      scores.set(id, (scores.get(id) ?? 0) + (DAMPING + 1) / (DAMPING + 1 + index) / rankings.length);
    }
  }
  return [...scores].map(([id, score]) => ({ id, score })).sort((a, b) => b.score - a.score);
}

function leadersOf(ranking: Ranking): Ranking {
  return ranking.filter(({ score }) => score >= MIN_SHARE_OF_BEST * (ranking[0]?.score ?? 0));
}

/** For each rule, its pinned notes and then the most relevant others. `related` ranks the notes by rule. */
export function linksOf(
  notes: readonly Note[],
  related: readonly ReadonlyMap<string, Ranking>[],
): Map<string, readonly NoteLink[]> {
  const byPassage = new Map<string, NoteLink>();
  const links = new Map<string, readonly NoteLink[]>();
  for (const { id, title, rules } of notes) {
    const link = { id, title };
    byPassage.set(idOf({ kind: 'note', ref: id }), link);
    for (const rule of rules) links.set(rule, [...(links.get(rule) ?? []), link]);
  }
  for (const rule of new Set(related.flatMap((rankings) => [...rankings.keys()]))) {
    const pinned = links.get(rule) ?? [];
    const others = fuse(related.map((rankings) => leadersOf(rankings.get(rule) ?? [])))
      .flatMap(({ id }) => byPassage.get(id) ?? [])
      .filter((link) => !pinned.includes(link));
    links.set(rule, [...pinned, ...others.slice(0, MAX_RELATED)]);
  }
  return links;
}
