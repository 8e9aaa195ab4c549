#!/usr/bin/env node
import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const root = new URL('../../../', import.meta.url);
const built = new URL('dist/apps/cli/src/main.js', root);

if (existsSync(built)) {
  const { main } = await import(built.href);
  await main(fileURLToPath(root), process.argv.slice(2));
} else {
  console.error(`bylaw: Bylaw is not built yet. Run "npm ci && npm run build" in ${fileURLToPath(root)}`);
  process.exitCode = 1;
}
