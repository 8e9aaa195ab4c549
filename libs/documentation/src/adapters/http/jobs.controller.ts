import { Controller } from '@nestjs/common';
import { CommandBus, QueryBus } from '@nestjs/cqrs';
import { mapPage, pathOf, routes, type DocumentationJob, type Resource } from '#contracts';
import { Serves, type Call, type Reply } from '#skeleton/http';
import { Ids } from '#skeleton/runtime';
import { CancelJob } from '../../application/cancel-job.js';
import { GenerateDocumentation } from '../../application/generate-documentation.js';
import { GetJobStatus, ListJobs } from '../../application/get-job-status.js';
import { RefreshDocumentation } from '../../application/refresh-documentation.js';
import type { Job } from '../../domain/job.js';

const {
  generateDocumentation: generate,
  listDocumentationJobs: list,
  getDocumentationJob: get,
  cancelDocumentationJob: cancel,
  refreshDocumentation: refresh,
} = routes;

function jobResource({ series, replaces, ...attributes }: Job): Resource<DocumentationJob> {
  const { jobId: id, artifactId } = attributes;
  const artifact = artifactId !== null && { artifact: pathOf(routes.getArtifact, { id: artifactId }) };
  return { id, attributes, links: { self: pathOf(get, { id }), ...artifact } };
}

@Controller()
export class JobsController {
  constructor(
    private readonly commands: CommandBus,
    private readonly queries: QueryBus,
    private readonly ids: Ids,
  ) {}

  @Serves(generate)
  async generate({ body }: Call<typeof generate>): Promise<Reply<typeof generate>> {
    return jobResource(await this.commands.execute(new GenerateDocumentation(body)));
  }

  @Serves(list)
  async list({ query }: Call<typeof list>): Promise<Reply<typeof list>> {
    return mapPage(await this.queries.execute(new ListJobs(query)), jobResource);
  }

  @Serves(get)
  async get({ params }: Call<typeof get>): Promise<Reply<typeof get>> {
    return jobResource(await this.queries.execute(new GetJobStatus(params.id)));
  }

  @Serves(cancel)
  async cancel({ params }: Call<typeof cancel>): Promise<undefined> {
    await this.commands.execute(new CancelJob(params.id));
  }

  @Serves(refresh)
  async refresh({ body }: Call<typeof refresh>): Promise<Reply<typeof refresh>> {
    return { id: this.ids.next(), attributes: { jobIds: await this.commands.execute(new RefreshDocumentation(body)) } };
  }
}
