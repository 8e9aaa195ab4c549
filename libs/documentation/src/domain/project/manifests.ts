import { parse as parseToml } from 'smol-toml';
import { baseNameOf, type MANIFESTS } from '#contracts';
import { at, entriesAt, keysAt, listAt, textAt, textsAt } from '../loose.js';
import { shellWord } from '../text.js';
import type { Dependency, Manifest, Task } from './facts.js';

/** The paths of the files in and below a manifest's folder, relative to it. */
export interface Surroundings {
  has(path: string): boolean;
  matching(pattern: RegExp): string[];
}

type Reader = (content: string, around: Surroundings) => Partial<Manifest> & Pick<Manifest, 'ecosystem' | 'install'>;

const BLANK = { name: '', version: '', description: '', license: '', runtime: '', tasks: [], dependencies: [] };

/** Throws if the file is not in its format. */
export function readManifest(path: string, content: string, around: Surroundings): Manifest | undefined {
  const reader = Object.entries(READERS).find(([name]) => name === baseNameOf(path))?.[1];
  return reader && { ...BLANK, path, ...reader(content.replace(/^\uFEFF/, ''), around) };
}

const identityAt = (table: unknown): Pick<Manifest, 'name' | 'version' | 'description' | 'license'> => ({
  name: textAt(table, 'name'),
  version: textAt(table, 'version'),
  description: textAt(table, 'description'),
  license: textAt(table, 'license') || textAt(table, 'license', 'text'),
});

function dependenciesAt(table: unknown, development: boolean): Dependency[] {
  return entriesAt(table).map(([name, spec]) => ({
    name,
    version: textAt(spec) || textAt(spec, 'version'),
    development,
  }));
}

const NODE_LOCKS = { 'pnpm-lock.yaml': 'pnpm', 'yarn.lock': 'yarn', 'bun.lock': 'bun', 'bun.lockb': 'bun' };
const LIFECYCLE_SCRIPT = /^((pre|post)(install|pack|publish|version|test|build|start)|prepare|prepublishOnly)$/;

const node: Reader = (content, around) => {
  const json: unknown = JSON.parse(content);
  const locked = Object.entries(NODE_LOCKS).find(([lockfile]) => around.has(lockfile))?.[1];
  const tool = /^(npm|pnpm|yarn|bun)@/.exec(textAt(json, 'packageManager'))?.[1] ?? locked ?? 'npm';
  const commandOf = (script: string): string =>
    tool === 'npm' && (script === 'start' || script === 'test') ? `npm ${script}` : `${tool} run ${shellWord(script)}`;
  return {
    ...identityAt(json),
    ecosystem: 'Node.js',
    runtime: textAt(json, 'engines', 'node'),
    install: tool === 'npm' && around.has('package-lock.json') ? 'npm ci' : `${tool} install`,
    tasks: entriesAt(json, 'scripts')
      .filter(([script, runs]) => textAt(runs) !== '' && !LIFECYCLE_SCRIPT.test(script))
      .map(([script, runs]) => ({ command: commandOf(script), runs: textAt(runs) })),
    dependencies: [
      ...dependenciesAt(at(json, 'dependencies'), false),
      ...dependenciesAt(at(json, 'devDependencies'), true),
    ],
  };
};

/** Lines such as `fastapi[all]>=0.110 ; python_version > "3.9"`. Options and URLs name no package. */
function requirementsOf(lines: readonly string[], development = false): Dependency[] {
  return lines.flatMap((line) => {
    const [, name, version = ''] =
      /^(\w[\w.-]*)(?:\[[^\]]*\])? *(?:([<>=!~(][^;#\\]*)|$|[;#@])/.exec(line.trim()) ?? [];
    return name === undefined ? [] : [{ name, version: version.trim(), development }];
  });
}

const pyproject: Reader = (content, around) => {
  const toml = parseToml(content);
  const poetry = at(toml, 'tool', 'poetry');
  const project = at(toml, 'project') ?? poetry;
  const tool = around.has('uv.lock') ? 'uv' : poetry !== undefined || around.has('poetry.lock') ? 'poetry' : '';
  const groups = [...entriesAt(toml, 'dependency-groups'), ...entriesAt(project, 'optional-dependencies')];
  return {
    ...identityAt(project),
    ecosystem: 'Python',
    runtime: textAt(project, 'requires-python') || textAt(poetry, 'dependencies', 'python'),
    install: { uv: 'uv sync', poetry: 'poetry install', '': 'pip install .' }[tool],
    tasks: entriesAt(project, 'scripts').map(([script, runs]) => ({
      command: tool ? `${tool} run ${shellWord(script)}` : shellWord(script),
      runs: textAt(runs),
    })),
    dependencies: [
      ...requirementsOf(textsAt(toml, 'project', 'dependencies')),
      ...dependenciesAt(at(poetry, 'dependencies'), false).filter(({ name }) => name !== 'python'),
      ...groups.flatMap(([, group]) => requirementsOf(textsAt(group), true)),
      ...entriesAt(poetry, 'group').flatMap(([, group]) => dependenciesAt(at(group, 'dependencies'), true)),
    ],
  };
};

/** setup.py is a program and is not run: only what it states literally is read. */
const setuptools: Reader = (content) => {
  const stated = (key: string): string => {
    const match = new RegExp(`\\b${key} *= *(["'])(.*?)\\1|^${key} = ([^\\n(]+)$`, 'm').exec(content);
    return match?.[2] ?? match?.[3] ?? '';
  };
  const [, list, block = ''] = /install_requires *=(?: *\[([^]*?)\]\s*[,)]|((?:\n[ \t]+.+)+))/.exec(content) ?? [];
  return {
    ...identityAt(Object.fromEntries(['name', 'version', 'description', 'license'].map((key) => [key, stated(key)]))),
    ecosystem: 'Python',
    runtime: stated('python_requires'),
    install: 'pip install .',
    dependencies: requirementsOf(list?.split(/["']/).filter((_, index) => index % 2 === 1) ?? block.split('\n')),
  };
};

const requirements: Reader = (content) => ({
  ecosystem: 'Python',
  install: 'pip install -r requirements.txt',
  dependencies: requirementsOf(content.split('\n')),
});

const go: Reader = (content, around) => {
  const module = /^module\s+"?([^\s"]+)/m.exec(content)?.[1] ?? '';
  const required = [...content.matchAll(/^require\s*(?:\(([^)]*)\)|(.*))/gm)].flatMap(([, block, line]) =>
    (block ?? line ?? '').split('\n'),
  );
  const programs = around.matching(/^(cmd\/[^/]+\/)?main\.go$/).map((path) => `./${path}`.replace('/main.go', ''));
  return {
    ecosystem: 'Go',
    name: baseNameOf(module.replace(/\/v\d+$/, '')),
    runtime: /^go\s+(\S+)/m.exec(content)?.[1] ?? '',
    install: 'go build ./...',
    tasks: [
      ...programs.map((folder) => ({ command: `go run ${shellWord(folder)}`, runs: `${folder}/main.go`.slice(2) })),
      { command: 'go test ./...', runs: '' },
    ],
    dependencies: required.flatMap((line) => {
      const [, name, version] = /^\s*([^\s/]\S*)\s+(v\S+)/.exec(line) ?? [];
      return name && version && !line.includes('// indirect') ? [{ name, version, development: false }] : [];
    }),
  };
};

const cargo: Reader = (content, around) => {
  const toml = parseToml(content);
  const crate = at(toml, 'package') ?? at(toml, 'workspace', 'package');
  const binaries: Task[] = listAt(toml, 'bin').map((bin) => ({
    command: `cargo run --bin ${shellWord(textAt(bin, 'name'))}`,
    runs: textAt(bin, 'path') || textAt(bin, 'name'),
  }));
  const main =
    binaries.length === 0 && around.has('src/main.rs') ? [{ command: 'cargo run', runs: 'src/main.rs' }] : [];
  return {
    ...identityAt(crate),
    ecosystem: 'Rust',
    runtime: textAt(crate, 'rust-version') || (textAt(crate, 'edition') && `edition ${textAt(crate, 'edition')}`),
    install: `cargo build --release${keysAt(toml).includes('workspace') ? ' --workspace' : ''}`,
    tasks: [...main, ...binaries, { command: 'cargo test', runs: '' }],
    dependencies: [
      ...dependenciesAt(at(toml, 'workspace', 'dependencies'), false),
      ...dependenciesAt(at(toml, 'dependencies'), false),
      ...dependenciesAt(at(toml, 'dev-dependencies'), true),
    ],
  };
};

const READERS: Record<(typeof MANIFESTS)[number], Reader> = {
  'package.json': node,
  'pyproject.toml': pyproject,
  'setup.cfg': setuptools,
  'setup.py': setuptools,
  'requirements.txt': requirements,
  'go.mod': go,
  'Cargo.toml': cargo,
};
