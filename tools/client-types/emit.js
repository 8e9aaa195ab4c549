// Writes the .d.ts files of `bylaw/client` into dist/types.
import { readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { ROOT } from '../workspace/run.js';
import { writeDeclarations } from './declarations.js';

const OUT = 'dist/types';

const entries = Object.values(JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8')).exports)
  .flatMap(({ types }) => types ?? [])
  .map((types) => posix.relative(OUT, types).replace(/\.d\.ts$/, '.ts'));

writeDeclarations(entries, join(ROOT, OUT));
