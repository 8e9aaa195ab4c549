import { parse as parseToml } from 'smol-toml';
import { baseNameOf, folderOf } from '#contracts';
import { at, entriesAt, textAt, textsAt } from '../../loose.js';
import { shellWord } from '../../text.js';
import type { Dependency } from '../facts.js';
import { dependenciesAt, identityAt, type Reader } from './reader.js';

const FOR_DEVELOPMENT = /(^|[-_.])(dev|develop|development|local|tests?|testing|lint|linting|docs?|typing|ci)($|[-_.])/;

/** `requirements/base.txt` belongs to the folder above it. */
export const packageFolderOf = (path: string): string =>
  folderOf(path.replace(/(^|\/)requirements\/(?=[^/]+\.txt$)/, '$1'));

/** Lines such as `fastapi[all]>=0.110 ; python_version > "3.9"`. Options and URLs name no package. */
function requirementsOf(lines: readonly string[], development = false): Dependency[] {
  return lines.flatMap((line) => {
    const [, name, version = ''] =
      /^(\w[\w.-]*)(?:\[[^\]]*\])? *(?:([<>=!~(][^;#\\]*)|$|[;#@])/.exec(line.trim()) ?? [];
    return name === undefined ? [] : [{ name, version: version.trim(), development }];
  });
}

export const pyproject: Reader = (path, files) => {
  const toml = parseToml(files.text(path));
  const poetry = at(toml, 'tool', 'poetry');
  const project = at(toml, 'project') ?? poetry;
  const isLocked = (lockfile: string): boolean => files.above(path, lockfile).length > 0;
  const tool = isLocked('uv.lock') ? 'uv' : poetry !== undefined || isLocked('poetry.lock') ? 'poetry' : '';
  const groups = [
    ...entriesAt(toml, 'dependency-groups').map(([, group]) => group),
    at(toml, 'tool', 'uv', 'dev-dependencies'),
  ];
  const extras = entriesAt(project, 'optional-dependencies').flatMap(([extra, group]) =>
    requirementsOf(textsAt(group), FOR_DEVELOPMENT.test(extra)).map((one) => ({ ...one, optional: true })),
  );
  return {
    ...identityAt(project),
    ecosystem: 'Python',
    runtime: textAt(project, 'requires-python') || textAt(poetry, 'dependencies', 'python'),
    // A file that only holds the settings of tools installs nothing.
    install: { uv: 'uv sync', poetry: 'poetry install', '': project === undefined ? '' : 'pip install .' }[tool],
    tasks: entriesAt(project, 'scripts').map(([script, runs]) => ({
      command: tool ? `${tool} run ${shellWord(script)}` : shellWord(script),
      runs: textAt(runs),
    })),
    dependencies: [
      ...requirementsOf(textsAt(toml, 'project', 'dependencies')),
      ...dependenciesAt(at(poetry, 'dependencies'), false).filter(({ name }) => name !== 'python'),
      ...extras,
      ...groups.flatMap((group) => requirementsOf(textsAt(group), true)),
      ...dependenciesAt(at(poetry, 'dev-dependencies'), true),
      ...entriesAt(poetry, 'group').flatMap(([, group]) => dependenciesAt(at(group, 'dependencies'), true)),
    ],
  };
};

/** setup.py is a program and is not run: only what it states literally is read. */
export const setuptools: Reader = (path, files) => {
  const content = files.text(path);
  const stated = (key: string): string => {
    const match = new RegExp(`\\b${key} *= *(["'])(.*?)\\1|^${key} = ([^\\n(]+)$`, 'm').exec(content);
    return match?.[2] ?? match?.[3] ?? '';
  };
  const [, list, block = ''] = /install_requires *=(?: *\[([^]*?)\]\s*[,)]|((?:\n[ \t]+.+)+))/.exec(content) ?? [];
  return {
    ...identityAt(Object.fromEntries(['name', 'version', 'description', 'license'].map((key) => [key, stated(key)]))),
    ecosystem: 'Python',
    runtime: stated('python_requires'),
    install: path.endsWith('.py') || stated('name') !== '' ? 'pip install .' : '',
    dependencies: requirementsOf(list?.split(/["']/).filter((_, index) => index % 2 === 1) ?? block.split('\n')),
  };
};

export const requirements: Reader = (path, files) => {
  const development = FOR_DEVELOPMENT.test(baseNameOf(path));
  return {
    ecosystem: 'Python',
    install: development ? '' : `pip install -r ${shellWord(path.slice(packageFolderOf(path).length))}`,
    dependencies: requirementsOf(files.text(path).split('\n'), development),
  };
};

export const pipfile: Reader = (path, files) => {
  const toml = parseToml(files.text(path));
  return {
    ecosystem: 'Python',
    runtime: textAt(toml, 'requires', 'python_version'),
    install: 'pipenv install',
    dependencies: [...dependenciesAt(at(toml, 'packages'), false), ...dependenciesAt(at(toml, 'dev-packages'), true)],
  };
};
