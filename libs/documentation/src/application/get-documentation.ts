import { Inject } from '@nestjs/common';
import { Query, QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import { notFound, type ArtifactView, type Page, type QueryOf, type routes } from '#contracts';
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

const MOST_LISTED_BYTES = 8 * 2 ** 20;

export interface Listing {
  readonly artifact: ArtifactView;
  readonly content: Buffer | undefined;
}

export class ListDocumentation extends Query<Page<Listing>> {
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

  async execute({ query }: ListDocumentation): Promise<Page<Listing>> {
    const limit = staleBefore(this.clock.now(), this.settings.BYLAW_DOC_MAX_AGE);
    const page = await this.artifacts.list({ ...query, staleBefore: limit });
    const items: Listing[] = [];
    let room = query.content ? MOST_LISTED_BYTES : 0;
    for (const artifact of page.items) {
      const stale = new Date(artifact.generatedAt) < limit;
      const content = stale || artifact.size > room ? undefined : await this.artifacts.content(artifact.artifactId);
      room -= content?.length ?? 0;
      items.push({ artifact: { ...artifact, stale }, content });
    }
    return { items, total: page.total };
  }
}
