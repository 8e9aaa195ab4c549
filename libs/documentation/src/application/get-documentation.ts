import { Inject } from '@nestjs/common';
import { Query, QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import { mapPage, notFound, type ArtifactView, type Page, type QueryOf, type routes } from '#contracts';
import { Clock, SETTINGS, type Settings } from '#skeleton/runtime';
import type { Artifact } from '../domain/job.js';
import { requireFresh, staleBefore } from '../domain/policies.js';
import { ArtifactStore } from './ports.js';

export async function requireArtifact(artifacts: ArtifactStore, id: string): Promise<Artifact> {
  const artifact = await artifacts.find(id);
  if (!artifact) throw notFound('artifact', id);
  return artifact;
}

export async function requireContent(artifacts: ArtifactStore, id: string): Promise<Buffer> {
  const content = await artifacts.content(id);
  if (!content) throw notFound('artifact', id);
  return content;
}

export interface Document {
  readonly artifact: ArtifactView;
  readonly content: Buffer;
}

/** QRY-DOC-001. */
export class GetDocumentation extends Query<Document> {
  constructor(readonly id: string) {
    super();
  }
}

@QueryHandler(GetDocumentation)
export class GetDocumentationHandler implements IQueryHandler<GetDocumentation> {
  constructor(
    private readonly artifacts: ArtifactStore,
    private readonly clock: Clock,
    @Inject(SETTINGS) private readonly settings: Settings,
  ) {}

  async execute({ id }: GetDocumentation): Promise<Document> {
    const artifact = await requireArtifact(this.artifacts, id);
    requireFresh(artifact.generatedAt, this.clock.now(), this.settings.BYLAW_DOC_MAX_AGE);
    return { artifact: { ...artifact, stale: false }, content: await requireContent(this.artifacts, id) };
  }
}

export class ListDocumentation extends Query<Page<ArtifactView>> {
  constructor(readonly query: QueryOf<typeof routes.listArtifacts>) {
    super();
  }
}

@QueryHandler(ListDocumentation)
export class ListDocumentationHandler implements IQueryHandler<ListDocumentation> {
  constructor(
    private readonly artifacts: ArtifactStore,
    private readonly clock: Clock,
    @Inject(SETTINGS) private readonly settings: Settings,
  ) {}

  async execute({ query }: ListDocumentation): Promise<Page<ArtifactView>> {
    const limit = staleBefore(this.clock.now(), this.settings.BYLAW_DOC_MAX_AGE);
    const page = await this.artifacts.list({ ...query, staleBefore: limit });
    return mapPage(page, (artifact) => ({ ...artifact, stale: new Date(artifact.generatedAt) < limit }));
  }
}
