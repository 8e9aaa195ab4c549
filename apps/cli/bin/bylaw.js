#!/usr/bin/env node
import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { useOwnNest } from './own-nest.js';

const root = new URL('../../../', import.meta.url);
const built = new URL('dist/apps/cli/src/main.js', root);
const builder = new URL('tools/package/build-installed.js', root);
// npm never packs the lock file, so only a clone has one.
const isInstalled = () => existsSync(builder) && !existsSync(new URL('package-lock.json', root));

if (!existsSync(built) && isInstalled()) {
  const { buildInstalled } = await import(builder.href);
  await buildInstalled().catch((error) => console.error(`bylaw: ${error.message}`));
}

if (existsSync(built)) {
  useOwnNest();
  const { main } = await import(built.href);
  await main(fileURLToPath(root), process.argv.slice(2));
} else {
  if (!isInstalled())
    console.error(`bylaw: Bylaw is not built yet. Run "npm ci && npm run build" in ${fileURLToPath(root)}`);
  process.exitCode = 1;
}
