// Writes the .d.ts files of `bylaw/client` into dist/types. Aliases become relative paths, which any consumer resolves.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join, posix } from 'node:path';
import { fileURLToPath } from 'node:url';
import ts from 'typescript';

const OUT = 'dist/types';

process.chdir(fileURLToPath(new URL('../..', import.meta.url)));
const read = (name) => JSON.parse(readFileSync(name, 'utf8'));
const { compilerOptions } = read('tsconfig.base.json');
const entries = Object.values(read('package.json').exports)
  .flatMap(({ types }) => types ?? [])
  .map((types) => posix.relative(OUT, types).replace(/\.d\.ts$/, '.ts'));

const emitting = { noEmit: false, noCheck: true, declaration: true, emitDeclarationOnly: true, rootDir: '.' };
const config = { compilerOptions: { ...compilerOptions, ...emitting }, files: entries };
const { options, fileNames } = ts.parseJsonConfigFileContent(config, ts.sys, process.cwd());

const { diagnostics } = ts.createProgram(fileNames, options).emit(undefined, (path, text) => {
  const source = posix.relative(ts.sys.resolvePath('.'), path);
  const relative = (alias) => posix.relative(posix.dirname(source), compilerOptions.paths[alias][0]);
  const resolved = text.replace(/(from |import\()["'](#[\w/-]+)["']/g, (whole, lead, alias) =>
    alias in compilerOptions.paths ? `${lead}'./${relative(alias).replace(/\.ts$/, '.js')}'` : whole,
  );
  mkdirSync(dirname(join(OUT, source)), { recursive: true });
  writeFileSync(join(OUT, source), resolved);
});

for (const { file, messageText } of diagnostics) {
  console.error(`${file?.fileName}: ${ts.flattenDiagnosticMessageText(messageText, '\n')}`);
  process.exitCode = 1;
}
