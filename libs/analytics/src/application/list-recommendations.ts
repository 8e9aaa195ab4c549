import { Query, QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import { LIMITS, Refusal, routes, type Recommendation } from '#contracts';
import { loadModel } from '#language';
import { Peers } from '#skeleton/runtime';
import { recommend, type ModelState } from '../domain/recommend.js';
import type { Scope } from '../domain/scope.js';
import { Mirror } from './mirror.js';

export class ListRecommendations extends Query<Recommendation[]> {
  constructor(readonly scope: Scope) {
    super();
  }
}

@QueryHandler(ListRecommendations)
export class ListRecommendationsHandler implements IQueryHandler<ListRecommendations> {
  private known: ModelState | undefined;

  constructor(
    private readonly mirror: Mirror,
    private readonly peers: Peers,
  ) {}

  async execute({ scope }: ListRecommendations): Promise<Recommendation[]> {
    const evidence = await this.mirror.read((warehouse, current) => {
      if (current) return warehouse.evidence(scope);
      const message = 'The evaluator cannot be reached, so the evidence may be out of date.';
      throw new Refusal('UNAVAILABLE', message, { retryAfter: 1 });
    });
    return recommend(await this.modelState(), evidence, scope);
  }

  private async modelState(): Promise<ModelState> {
    const latest = await this.peers.call(routes.currentVersion, {});
    if (this.known?.semanticVersion === latest.semanticVersion) return this.known;
    const { semanticVersion, concepts } = await this.peers.call(routes.queryConcepts, {});
    return (this.known = { semanticVersion, model: loadModel(concepts), changedIn: await this.lastChanges() });
  }

  private async lastChanges(): Promise<Map<string, number>> {
    const changedIn = new Map<string, number>();
    for (let page = 1; ; page++) {
      const query = { page, limit: LIMITS.pageSize, sort: 'semanticVersion' };
      const { items } = await this.peers.call(routes.listVersions, { query });
      for (const { attributes } of items) {
        for (const rule of attributes.changedPolicies) changedIn.set(rule, attributes.semanticVersion);
      }
      if (items.length < LIMITS.pageSize) return changedIn;
    }
  }
}
