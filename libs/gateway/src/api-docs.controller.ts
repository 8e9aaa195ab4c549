import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { Controller } from '@nestjs/common';
import { events, notFound, routes } from '#contracts';
import { Serves, type Call, type Reply } from '#skeleton/http';
import { asyncApiDocument } from './asyncapi.js';
import { openApiDocument } from './openapi.js';

const swaggerUi = (name: string): string => createRequire(import.meta.url).resolve(`swagger-ui-dist/${name}`);
const own = (name: string): URL => new URL(`./api-docs/${name}`, import.meta.url);

const ASSETS = new Map([
  ['swagger-ui.css', { mediaType: 'text/css', locate: swaggerUi }],
  ['swagger-ui-bundle.js', { mediaType: 'text/javascript', locate: swaggerUi }],
  ['start.js', { mediaType: 'text/javascript', locate: own }],
]);

const NO_OUTSIDE_REQUESTS = "default-src 'self'; img-src 'self' data:; style-src 'self' 'unsafe-inline'";

@Controller()
export class ApiDocsController {
  private document: string | undefined;

  @Serves(routes.openApi)
  openApi(): Reply<typeof routes.openApi> {
    this.document ??= JSON.stringify(openApiDocument(routes));
    return { mediaType: 'application/json', content: this.document };
  }

  @Serves(routes.asyncApi)
  asyncApi(): Reply<typeof routes.asyncApi> {
    return { mediaType: 'application/json', content: JSON.stringify(asyncApiDocument(events)) };
  }

  @Serves(routes.apiDocs)
  async page(): Promise<Reply<typeof routes.apiDocs>> {
    const content = await readFile(own('index.html'));
    return { mediaType: 'text/html', content, headers: { 'content-security-policy': NO_OUTSIDE_REQUESTS } };
  }

  @Serves(routes.apiDocsAsset)
  async asset({ params }: Call<typeof routes.apiDocsAsset>): Promise<Reply<typeof routes.apiDocsAsset>> {
    const asset = ASSETS.get(params.id);
    if (!asset) throw notFound('file', params.id);
    return { mediaType: asset.mediaType, content: await readFile(asset.locate(params.id)) };
  }
}
