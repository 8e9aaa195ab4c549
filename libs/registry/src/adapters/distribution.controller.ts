import { Controller } from '@nestjs/common';
import { QueryBus } from '@nestjs/cqrs';
import { routes } from '#contracts';
import { Serves, type Call, type Reply } from '#skeleton/http';
import { ModelDistribution } from '../application/distribution.js';
import { PlanDraft } from '../application/plan-draft.js';

@Controller()
export class DistributionController {
  constructor(
    private readonly distribution: ModelDistribution,
    private readonly queries: QueryBus,
  ) {}

  @Serves(routes.modelHead)
  head(): Promise<Reply<typeof routes.modelHead>> {
    return this.distribution.head();
  }

  @Serves(routes.modelManifest)
  manifest(): Promise<Reply<typeof routes.modelManifest>> {
    return this.distribution.manifest();
  }

  @Serves(routes.planDraft)
  draft({ body }: Call<typeof routes.planDraft>): Promise<Reply<typeof routes.planDraft>> {
    return this.queries.execute(new PlanDraft(body.files, body.prune));
  }

  @Serves(routes.modelPart)
  async part({ params }: Call<typeof routes.modelPart>): Promise<Reply<typeof routes.modelPart>> {
    return { mediaType: 'application/octet-stream', content: await this.distribution.part(params.hash) };
  }
}
