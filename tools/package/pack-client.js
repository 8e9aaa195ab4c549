// `npm run -s pack:client [folder]` builds the package `bylaw-client` from the sources, and prints its tarball's path.
import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { rolldown } from 'rolldown';
import { writeDeclarations } from '../client-types/declarations.js';
import { ROOT } from '../workspace/run.js';

const ENTRIES = {
  index: 'libs/client/src/index.ts',
  nest: 'libs/client/src/nest/index.ts',
  typeorm: 'libs/client/src/typeorm/index.ts',
  prisma: 'libs/client/src/prisma/index.ts',
  local: 'libs/client-local/src/index.ts',
};
const FOR_BROWSERS = ['index', 'local'];
/** The types are written in terms of these. Every other library is bundled, since some come only as ES modules. */
const DEPENDENCIES = ['zod', '@types/big.js'];

const read = (path) => JSON.parse(readFileSync(join(ROOT, path), 'utf8'));
const staging = mkdtempSync(join(tmpdir(), 'bylaw-client-'));
const write = (path, content) => writeFileSync(join(staging, path), content);

async function bundle(names, platform, output) {
  const aliases = Object.entries(read('tsconfig.base.json').compilerOptions.paths);
  const paths = new Map(aliases.map(([alias, [path]]) => [alias, join(ROOT, path)]));
  const build = await rolldown({
    cwd: ROOT,
    input: Object.fromEntries(names.map((name) => [name, ENTRIES[name]])),
    platform,
    external: (id) => DEPENDENCIES.includes(id) || isBuiltin(id),
    plugins: [
      {
        name: 'workspace',
        resolveId(id, importer) {
          if (id === 'csv-parse/sync' && platform === 'browser')
            return this.resolve('csv-parse/browser/esm/sync', importer);
          return id === '#chevrotain' ? this.resolve('chevrotain', importer) : paths.get(id);
        },
      },
    ],
    // An index file also offers what only the server uses, such as the OPA engine.
    treeshake: { moduleSideEffects: false },
    transform: { target: 'es2022' },
  });
  return (await build.write({ ...output, dir: join(staging, output.dir) })).output;
}

/** Node's `import` gets the CommonJS build too: two copies would each have their own error classes and `withBylaw`. */
async function bundleForNode() {
  const chunks = await bundle(Object.keys(ENTRIES), 'node', { dir: 'node', format: 'cjs' });
  for (const { name, exports } of chunks.filter(({ isEntry }) => isEntry)) {
    write(`node/${name}.mjs`, `import entry from './${name}.js';\n\nexport const { ${exports.join(', ')} } = entry;\n`);
  }
  return chunks;
}

async function bundleForBrowsers() {
  const names = { entryFileNames: '[name].mjs', chunkFileNames: '[name]-[hash].mjs' };
  const chunks = await bundle(FOR_BROWSERS, 'browser', { dir: 'browser', format: 'esm', ...names });
  const ofNode = chunks.flatMap(({ imports }) => imports.filter((id) => isBuiltin(id)));
  if (ofNode.length > 0) throw new Error(`The build for browsers reaches ${ofNode.join(', ')}.`);
  return chunks;
}

function licencesOf(chunks) {
  const modules = chunks.flatMap(({ moduleIds }) => moduleIds.map((id) => id.replaceAll('\\', '/')));
  const folders = new Set(modules.flatMap((id) => /^.*\/node_modules\/(?:@[^/]+\/)?[^/]+/.exec(id) ?? []));
  return [...folders].sort().map((folder) => {
    const { name, version, license } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
    const file = readdirSync(folder).find((each) => /^licen[cs]e/i.test(each));
    return `${name} ${version} (${license})\n\n${file ? readFileSync(join(folder, file), 'utf8') : ''}`;
  });
}

function manifestOf({ version, license, engines, dependencies }) {
  const typesOf = (name) => `./types/${ENTRIES[name].replace(/\.ts$/, '.d.ts')}`;
  const exportOf = (name) => ({
    types: typesOf(name),
    require: `./node/${name}.js`,
    node: `./node/${name}.mjs`,
    default: FOR_BROWSERS.includes(name) ? `./browser/${name}.mjs` : `./node/${name}.mjs`,
  });
  const subpaths = Object.keys(ENTRIES).filter((name) => name !== 'index');
  return {
    ...read('packages/client/manifest.json'),
    ...{ version, license, engines },
    dependencies: Object.fromEntries(DEPENDENCIES.map((name) => [name, dependencies[name]])),
    main: './node/index.js',
    types: typesOf('index'),
    exports: {
      '.': exportOf('index'),
      ...Object.fromEntries(subpaths.map((name) => [`./${name}`, exportOf(name)])),
      './package.json': './package.json',
    },
    // For TypeScript's older resolution, which Nest 10's template uses, and which does not read `exports`.
    typesVersions: { '*': Object.fromEntries(subpaths.map((name) => [name, [typesOf(name)]])) },
  };
}

try {
  const manifest = manifestOf(read('package.json'));
  const chunks = [...(await bundleForNode()), ...(await bundleForBrowsers())];
  const imported = writeDeclarations(Object.values(ENTRIES), join(staging, 'types'));
  const declared = Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies });
  const isDeclared = (id) => declared.some((name) => `${id}/`.startsWith(`${name.replace('@types/', '')}/`));
  const undeclared = [...imported].filter((id) => !isDeclared(id));
  if (undeclared.length > 0) throw new Error(`The types import ${undeclared.join(', ')}, which users may not have.`);
  write('package.json', `${JSON.stringify(manifest, null, 2)}\n`);
  write('THIRD-PARTY-LICENSES.txt', licencesOf(chunks).join(`\n${'-'.repeat(80)}\n\n`));
  cpSync(join(ROOT, 'packages/client/README.md'), join(staging, 'README.md'));

  const folder = process.argv[2] ? resolve(process.env.INIT_CWD ?? '', process.argv[2]) : ROOT;
  mkdirSync(folder, { recursive: true });
  const pack = ['pack', '--loglevel=error', '--dry-run=false', '--pack-destination', folder];
  execFileSync('npm', pack, { cwd: staging, stdio: ['ignore', 'ignore', 'inherit'] });
  console.log(join(folder, `${manifest.name}-${manifest.version}.tgz`));
} finally {
  rmSync(staging, { recursive: true, force: true });
}
