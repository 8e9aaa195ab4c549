import { readFile } from 'node:fs/promises';
import { extname } from 'node:path';
import { Controller, Inject } from '@nestjs/common';
import { notFound, routes } from '#contracts';
import { Serves, type Call, type Reply } from '#skeleton/http';
import { SETTINGS, type Settings } from '#skeleton/runtime';

const BUILT = new URL('../../../apps/console/', import.meta.url);

/** One segment, so that no name leads out of the folder. */
const ASSET_NAME = /^\w[\w.-]*$/;

const MEDIA_TYPES = new Map([
  ['.js', 'text/javascript'],
  ['.css', 'text/css'],
  ['.svg', 'image/svg+xml'],
  ['.woff2', 'font/woff2'],
]);

const POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "font-src 'self'",
  "img-src 'self' data:",
  // The editor, the charts and previewed documents write their own <style>. With the rest closed, it can fetch nothing.
  "style-src 'self' 'unsafe-inline'",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
];

const PAGE_HEADERS = {
  'cross-origin-opener-policy': 'same-origin',
  'referrer-policy': 'no-referrer',
  'cache-control': 'no-cache',
};

/** An asset's name holds a hash of its content. */
const ASSET_HEADERS = { 'cache-control': 'public, max-age=31536000, immutable' };

const NOT_BUILT = `<!doctype html>
<html lang="en"><meta name="color-scheme" content="light dark"><title>Bylaw</title>
<main style="font: 1rem/1.5 system-ui; max-width: 36rem; margin: 20vh auto; padding: 1rem">
<h1>The console is not built</h1>
<p>Run <code>npm run build</code>, and load this page again. The <a href="docs">API</a> works without it.</p>
</main></html>`;

@Controller()
export class ConsoleController {
  private readonly headers: Readonly<Record<string, string>>;

  constructor(@Inject(SETTINGS) settings: Settings) {
    const connect = ["connect-src 'self'", ...providerOrigins(settings)].join(' ');
    this.headers = { ...PAGE_HEADERS, 'content-security-policy': [...POLICY, connect].join('; ') };
  }

  @Serves(routes.consolePage)
  async page(): Promise<Reply<typeof routes.consolePage>> {
    return { mediaType: 'text/html', content: (await built('index.html')) ?? NOT_BUILT, headers: this.headers };
  }

  @Serves(routes.consoleAsset)
  async asset({ params: { id } }: Call<typeof routes.consoleAsset>): Promise<Reply<typeof routes.consoleAsset>> {
    const mediaType = ASSET_NAME.test(id) ? MEDIA_TYPES.get(extname(id)) : undefined;
    const content = mediaType === undefined ? undefined : await built(`assets/${id}`);
    if (mediaType === undefined || !content) throw notFound('file', id);
    return { mediaType, content, headers: ASSET_HEADERS };
  }
}

/** Where the page fetches the provider's description and its tokens. */
function providerOrigins(settings: Settings): string[] {
  const { BYLAW_CONSOLE_CLIENT_ID: client, BYLAW_JWT_ISSUER: issuer, BYLAW_CONSOLE_ORIGINS: others = [] } = settings;
  return client === undefined || issuer === undefined ? [] : [new URL(issuer).origin, ...others];
}

async function built(path: string): Promise<Buffer | undefined> {
  try {
    return await readFile(new URL(path, BUILT));
  } catch (error) {
    if (error instanceof Error && 'code' in error && ['ENOENT', 'ENAMETOOLONG'].includes(String(error.code)))
      return undefined;
    throw error;
  }
}
