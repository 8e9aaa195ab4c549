import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join, posix } from 'node:path';
import ts from 'typescript';
import { ROOT } from '../workspace/run.js';

/**
 * Writes the .d.ts files that these sources' own lead to, under `out` as they stand under the root. Aliases become
 * relative paths, which any consumer resolves. Gives the packages that the files import.
 */
export function writeDeclarations(entries, out) {
  const { compilerOptions } = JSON.parse(readFileSync(join(ROOT, 'tsconfig.base.json'), 'utf8'));
  const emitting = { noEmit: false, noCheck: true, declaration: true, emitDeclarationOnly: true, rootDir: '.' };
  const config = { compilerOptions: { ...compilerOptions, ...emitting }, files: entries };
  const { options, fileNames } = ts.parseJsonConfigFileContent(config, ts.sys, ROOT);
  const program = ts.createProgram(fileNames, options);
  const sources = new Set(entries);
  const packages = new Set();
  const checker = program.getTypeChecker();
  const homeOf = (alias, name) => {
    const index = program.getSourceFile(join(ROOT, compilerOptions.paths[alias][0]));
    const symbol = checker.tryGetMemberInModuleExports(name, checker.getSymbolAtLocation(index));
    const declared = symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
    const home = declared.name === name ? declared.declarations[0].getSourceFile() : index;
    return posix.relative(ROOT, home.fileName);
  };

  for (const source of sources) {
    const file = program.getSourceFile(join(ROOT, source));
    const { diagnostics } = program.emit(file, (_, text) => {
      const resolved = withoutAliases(text, source, homeOf);
      for (const { fileName } of ts.preProcessFile(resolved).importedFiles) {
        if (fileName.startsWith('.')) sources.add(posix.join(posix.dirname(source), fileName).replace(/\.js$/, '.ts'));
        else packages.add(fileName);
      }
      const target = join(out, source.replace(/\.ts$/, '.d.ts'));
      mkdirSync(dirname(target), { recursive: true });
      writeFileSync(target, resolved);
    });
    const [fault] = diagnostics;
    if (fault) throw new Error(`${source}: ${ts.flattenDiagnosticMessageText(fault.messageText, '\n')}`);
  }
  return packages;
}

/** Each name is taken from the file that declares it. An alias's index would bring its whole library along. */
function withoutAliases(text, source, homeOf) {
  const pathOf = (alias, name) =>
    `./${posix.relative(posix.dirname(source), homeOf(alias, name)).replace(/\.ts$/, '.js')}`;
  const oneEach = (_, verb, list, alias) =>
    list
      .split(',')
      .map((item) => item.trim())
      .map((item) => `${verb} { ${item} } from '${pathOf(alias, item.replace(/^type /, '').split(' ')[0])}';`)
      .join('\n');
  return text
    .replace(/^((?:import|export)(?: type)?) \{([^}]+)\} from ["'](#[\w/-]+)["'];/gm, oneEach)
    .replace(/import\(["'](#[\w/-]+)["']\)\.(\w+)/g, (_, alias, name) => `import('${pathOf(alias, name)}').${name}`);
}
