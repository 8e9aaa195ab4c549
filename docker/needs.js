import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';

export const readJson = (path) => JSON.parse(readFileSync(path, 'utf8'));

/**
 * The start of any text that could name an alias or a package. Imports alone would miss the packages whose files are
 * looked up by name, such as fonts. `@scope/${` stands for all of a scope.
 */
const NAME = /["'`](#[\w/-]+|@[\w.-]+\/[\w.-]*|[\w.-]+)(?=["'`/$])/g;

/** The folders of the built projects and the installed packages that a project needs in order to run, itself included. */
export function needsOf(project) {
  const { imports, dependencies } = readJson('package.json');
  const projects = new Set([project]);
  const names = new Set();
  // A Set's iterator also visits what is added meanwhile.
  for (const folder of projects) {
    for (const name of namesIn(folder)) {
      names.add(name);
      if (name.startsWith('#') && name in imports) projects.add(projectOf(imports[name].node ?? imports[name]));
    }
  }
  const production = Object.keys(dependencies);
  const named = production.filter((name) => names.has(name) || names.has(`${dirname(name)}/`));
  return [...projects, ...packagesOf(named, production)];
}

function namesIn(folder) {
  const scripts = readdirSync(folder, { recursive: true }).filter((file) => file.endsWith('.js'));
  return scripts.flatMap((file) =>
    [...readFileSync(join(folder, file), 'utf8').matchAll(NAME)].map(([, name]) => name),
  );
}

function projectOf(builtFile) {
  let source = relative('dist', builtFile);
  while (!existsSync(join(source, 'project.json'))) source = dirname(source);
  return join('dist', source);
}

/** Follows the lock file. An optional peer counts only where Bylaw itself depends on it, as on TypeORM's driver. */
function packagesOf(named, production) {
  const { packages } = readJson('package-lock.json');
  const found = new Set(named.map((name) => `node_modules/${name}`));
  for (const folder of found) {
    const { dependencies, optionalDependencies, peerDependencies = {}, peerDependenciesMeta = {} } = packages[folder];
    const peers = Object.keys(peerDependencies).filter(
      (name) => !peerDependenciesMeta[name]?.optional || production.includes(name),
    );
    for (const name of [...Object.keys({ ...dependencies, ...optionalDependencies }), ...peers]) {
      const locked = locate(name, folder, packages);
      // Another platform's binaries are locked, but not installed.
      if (locked && existsSync(locked)) found.add(locked);
    }
  }
  return found;
}

/** As Node resolves it. */
function locate(name, from, packages) {
  const folder = join(from, 'node_modules', name);
  if (folder in packages) return folder;
  return from === '.' ? undefined : locate(name, dirname(from), packages);
}
