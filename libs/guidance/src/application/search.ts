import { Query, QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import { holds, offsetOf, PASSAGE_KINDS, Refusal } from '#contracts';
import type { PassageKind, Principal, QueryOf, ResultOf, routes } from '#contracts';
import { fuse } from '../domain/ranking.js';
import { TextIndex, type PublicKind, type AuditKind } from './ports.js';
import { MAX_MATCHES, Ranker } from './ranker.js';

type Results = ResultOf<typeof routes.search>;

const isPublic = (kind: PassageKind): kind is PublicKind => kind === 'note' || kind === 'rule';
const isAuditKind = (kind: PassageKind): kind is AuditKind => !isPublic(kind);

export class Search extends Query<Results> {
  constructor(
    readonly query: QueryOf<typeof routes.search>,
    readonly reader: Principal,
  ) {
    super();
  }
}

@QueryHandler(Search)
export class SearchHandler implements IQueryHandler<Search> {
  constructor(
    private readonly ranker: Ranker,
    private readonly index: TextIndex,
  ) {}

  async execute({ query, reader }: Search): Promise<Results> {
    const { q: text, filter, limit } = query;
    const isAuditor = holds(reader, 'bylaw:auditor');
    if (filter.kind && isAuditKind(filter.kind) && !isAuditor) {
      throw new Refusal('FORBIDDEN', 'Searching override reasons and approval comments needs the role bylaw:auditor.');
    }
    const kinds: readonly PassageKind[] = filter.kind ? [filter.kind] : PASSAGE_KINDS;
    const auditKinds = isAuditor ? kinds.filter(isAuditKind) : [];
    const [{ matches, meta }, remarks] = await Promise.all([
      this.ranker.rank(text, kinds.filter(isPublic)),
      auditKinds.length > 0 ? this.index.rankAuditTexts(text, auditKinds, MAX_MATCHES) : [],
    ]);
    const all = [...matches, ...fuse([remarks])].sort((a, b) => b.score - a.score);
    const shown = all.slice(offsetOf(query), offsetOf(query) + limit);
    const hits = await this.index.excerpts(
      shown.map(({ id }) => id),
      text,
    );
    const items = shown.flatMap(({ id, score }) => {
      const hit = hits.get(id);
      return hit ? [{ id, attributes: { ...hit, score } }] : [];
    });
    return { items, total: all.length, meta };
  }
}
