import { Command, CommandHandler, Query, QueryHandler, type ICommandHandler, type IQueryHandler } from '@nestjs/cqrs';
import { notFound, type Page, type ProjectSummary, type QueryOf, type Resource, type routes } from '#contracts';
import { UnitOfWork } from '#skeleton/runtime';
import { ProjectStore, DocumentWorker } from './ports.js';

export async function requireProject(projects: ProjectStore, id: string): Promise<Resource<ProjectSummary>> {
  const project = await projects.find(id);
  if (!project) throw notFound('project', id, 'Send its context with PUT /api/v1/projects/{id}.');
  return project;
}

export class PutProject extends Command<{ project: Resource<ProjectSummary>; isNew: boolean }> {
  constructor(
    readonly id: string,
    readonly body: Uint8Array,
  ) {
    super();
  }
}

@CommandHandler(PutProject)
export class PutProjectHandler implements ICommandHandler<PutProject> {
  constructor(
    private readonly projects: ProjectStore,
    private readonly worker: DocumentWorker,
    private readonly work: UnitOfWork,
  ) {}

  async execute({ id, body }: PutProject): Promise<{ project: Resource<ProjectSummary>; isNew: boolean }> {
    const record = await this.worker.readProject(id, body);
    return this.work.transaction(async () => {
      const { isNew } = await this.projects.save(id, record);
      return { project: await requireProject(this.projects, id), isNew };
    });
  }
}

export class DeleteProject extends Command<void> {
  constructor(readonly id: string) {
    super();
  }
}

@CommandHandler(DeleteProject)
export class DeleteProjectHandler implements ICommandHandler<DeleteProject> {
  constructor(private readonly projects: ProjectStore) {}

  async execute({ id }: DeleteProject): Promise<void> {
    if (!(await this.projects.remove(id))) throw notFound('project', id);
  }
}

export class GetProject extends Query<Resource<ProjectSummary>> {
  constructor(readonly id: string) {
    super();
  }
}

@QueryHandler(GetProject)
export class GetProjectHandler implements IQueryHandler<GetProject> {
  constructor(private readonly projects: ProjectStore) {}

  execute({ id }: GetProject): Promise<Resource<ProjectSummary>> {
    return requireProject(this.projects, id);
  }
}

export class ListProjects extends Query<Page<Resource<ProjectSummary>>> {
  constructor(readonly query: QueryOf<typeof routes.listProjects>) {
    super();
  }
}

@QueryHandler(ListProjects)
export class ListProjectsHandler implements IQueryHandler<ListProjects> {
  constructor(private readonly projects: ProjectStore) {}

  execute({ query }: ListProjects): Promise<Page<Resource<ProjectSummary>>> {
    return this.projects.list(query);
  }
}
