import { Controller } from '@nestjs/common';
import { CommandBus, QueryBus } from '@nestjs/cqrs';
import { routes } from '#contracts';
import { Serves, WithStatus, type Call, type Reply } from '#skeleton/http';
import { DeleteProject, GetProject, ListProjects, PutProject } from '../../application/projects.js';

const { putProject, listProjects, getProject, deleteProject } = routes;

@Controller()
export class ProjectsController {
  constructor(
    private readonly commands: CommandBus,
    private readonly queries: QueryBus,
  ) {}

  @Serves(putProject)
  async put({ params, body }: Call<typeof putProject>): Promise<Reply<typeof putProject>> {
    const { project, isNew } = await this.commands.execute(new PutProject(params.id, body.bytes));
    return new WithStatus(isNew ? 201 : 200, project);
  }

  @Serves(listProjects)
  list({ query }: Call<typeof listProjects>): Promise<Reply<typeof listProjects>> {
    return this.queries.execute(new ListProjects(query));
  }

  @Serves(getProject)
  get({ params }: Call<typeof getProject>): Promise<Reply<typeof getProject>> {
    return this.queries.execute(new GetProject(params.id));
  }

  @Serves(deleteProject)
  async remove({ params }: Call<typeof deleteProject>): Promise<undefined> {
    await this.commands.execute(new DeleteProject(params.id));
  }
}
