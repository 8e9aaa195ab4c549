import { Controller } from '@nestjs/common';
import { CommandBus, QueryBus } from '@nestjs/cqrs';
import { FILE_TYPES, fileNameOf, mapPage, pathOf, routes, type ArtifactView, type Resource } from '#contracts';
import { Serves, type Call, type Reply } from '#skeleton/http';
import { GetDocumentation, ListDocumentation } from '../../application/get-documentation.js';
import { ValidateDocumentation } from '../../application/validate-documentation.js';
import { encodingOf } from '../../domain/job.js';

const { listArtifacts, getArtifact, getArtifactContent, validateDocumentation } = routes;

/** A template may be HTML of its author's own. Whatever it holds, it runs nothing and loads nothing. */
const CONFINEMENT = "sandbox; default-src 'none'; style-src 'unsafe-inline'; img-src data:";

function artifactResource<View extends ArtifactView>(attributes: View): Resource<View> {
  const { artifactId: id, previousArtifactId } = attributes;
  const previous = previousArtifactId !== null && { previous: pathOf(getArtifact, { id: previousArtifactId }) };
  const links = { self: pathOf(getArtifact, { id }), content: pathOf(getArtifactContent, { id }), ...previous };
  return { id, attributes, links };
}

@Controller()
export class ArtifactsController {
  constructor(
    private readonly commands: CommandBus,
    private readonly queries: QueryBus,
  ) {}

  @Serves(listArtifacts)
  async list({ query }: Call<typeof listArtifacts>): Promise<Reply<typeof listArtifacts>> {
    return mapPage(await this.queries.execute(new ListDocumentation(query)), ({ artifact, content }) => {
      const contentEncoding = encodingOf(artifact.outputFormat);
      return artifactResource({ ...artifact, content: content?.toString(contentEncoding) ?? null, contentEncoding });
    });
  }

  @Serves(getArtifact)
  async get({ params }: Call<typeof getArtifact>): Promise<Reply<typeof getArtifact>> {
    const { artifact, content } = await this.queries.execute(new GetDocumentation(params.id));
    const contentEncoding = encodingOf(artifact.outputFormat);
    return artifactResource({ ...artifact, content: content.toString(contentEncoding), contentEncoding });
  }

  @Serves(getArtifactContent)
  async download({ params }: Call<typeof getArtifactContent>): Promise<Reply<typeof getArtifactContent>> {
    const { artifact, content } = await this.queries.execute(new GetDocumentation(params.id));
    const { documentationType: type, outputFormat: format, contentHash } = artifact;
    const headers = {
      etag: `"${contentHash}"`,
      'content-disposition': `inline; filename="${fileNameOf(type, format)}"`,
      ...(format === 'HTML' && { 'content-security-policy': CONFINEMENT }),
    };
    return { mediaType: FILE_TYPES[format].mediaType, content, headers };
  }

  @Serves(validateDocumentation)
  validate({ body }: Call<typeof validateDocumentation>): Promise<Reply<typeof validateDocumentation>> {
    return this.commands.execute(new ValidateDocumentation(body));
  }
}
