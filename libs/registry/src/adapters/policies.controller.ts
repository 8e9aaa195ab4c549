import { Controller } from '@nestjs/common';
import { QueryBus } from '@nestjs/cqrs';
import { mapPage, pageOf, routes } from '#contracts';
import { Serves, type Call, type Reply } from '#skeleton/http';
import { ReadModel } from '../application/read-model.js';
import { policiesMatching, policyNamed } from '../domain/policies.js';
import { policyResource } from './resources.js';

const { listPolicies, getPolicy, getPolicyRego } = routes;

@Controller()
export class PoliciesController {
  constructor(private readonly queries: QueryBus) {}

  @Serves(listPolicies)
  async list({ query }: Call<typeof listPolicies>): Promise<Reply<typeof listPolicies>> {
    const { model } = await this.queries.execute(new ReadModel());
    return mapPage(pageOf(policiesMatching(model, query.filter), query), policyResource);
  }

  @Serves(getPolicy)
  async get({ params }: Call<typeof getPolicy>): Promise<Reply<typeof getPolicy>> {
    const { model } = await this.queries.execute(new ReadModel());
    return policyResource(policyNamed(model, params.id));
  }

  @Serves(getPolicyRego)
  async rego({ params }: Call<typeof getPolicyRego>): Promise<Reply<typeof getPolicyRego>> {
    const { model } = await this.queries.execute(new ReadModel());
    return { mediaType: 'text/plain', content: policyNamed(model, params.id).rego };
  }
}
