import { baseNameOf } from '#contracts';
import { listed } from '#language';
import type { Component, Manifest, ProjectFacts, Snippet } from '../project/facts.js';
import { asSentence, groupedBy, oneLine, shellWord, sortedBy, unique } from '../text.js';
import type { Link } from './mermaid.js';

/** The manifests nearest to the root speak for the project. Deeper ones are its packages. */
function outermost({ manifests }: ProjectFacts): Manifest[] {
  const depthOf = ({ path }: Manifest): number => path.split('/').length;
  return manifests.filter((manifest, _, [first = manifest]) => depthOf(manifest) === depthOf(first));
}

function inFolderOf({ path }: Manifest, command: string): string {
  const folder = path.slice(0, -baseNameOf(path).length - 1);
  return path.includes('/') ? `(cd ${shellWord(folder)} && ${command})` : command;
}

const inWords = (range: string): string => range.replace(/^>= ?([\d.]+)$/, '$1 or later');

export function projectView(facts: ProjectFacts, withExamples: boolean): object {
  const { name, readme } = facts;
  const roots = outermost(facts);
  const stated = (key: 'description' | 'version' | 'license'): string =>
    roots.find((manifest) => !manifest.path.includes('/') && manifest[key] !== '')?.[key] ?? '';
  const [opening = '', ...more] = readme?.introduction ?? [];
  const description = stated('description') || opening;
  const commands: Snippet = {
    caption: '',
    language: 'sh',
    code: roots.map((one) => inFolderOf(one, one.install)).join('\n'),
  };
  const compose = facts.components.find(({ kind }) => kind === 'Compose service')?.path;
  const tasks = roots.flatMap((one) =>
    one.tasks.map(({ command, runs }) => ({ command: inFolderOf(one, command), runs })),
  );
  return {
    name,
    description,
    introduction: [opening, ...more].filter((text) => text !== '' && oneLine(text) !== oneLine(description)),
    version: stated('version'),
    license: stated('license'),
    requirements: listed(unique(roots.map(({ ecosystem, runtime }) => `${ecosystem} ${inWords(runtime)}`.trim()))),
    install: readme?.install.length ? readme.install : roots.length > 0 ? [commands] : [],
    run: readme?.run ?? [],
    tasks: compose === undefined ? tasks : [...tasks, { command: composeCommand(compose), runs: compose }],
    examples: withExamples ? (readme?.examples ?? []) : [],
  };
}

const composeCommand = (path: string): string =>
  /^(docker-)?compose\.ya?ml$/.test(path) ? 'docker compose up' : `docker compose -f ${shellWord(path)} up`;

export function stackView({ manifests }: ProjectFacts): object[] {
  const own = new Set(manifests.map(({ name }) => name));
  return [...groupedBy(manifests, ({ ecosystem }) => ecosystem)].map(([ecosystem, group]) => {
    const all = group.flatMap(({ dependencies }) => dependencies).filter(({ name }) => !own.has(name));
    const merged = [
      ...groupedBy(
        sortedBy(all, ({ name }) => name),
        ({ name }) => name,
      ),
    ].map(([name, uses]) => ({
      name,
      version: unique(uses.map(({ version }) => version).filter(Boolean)).join(', '),
      development: uses.every(({ development }) => development),
    }));
    return {
      ecosystem,
      runtime: inWords(group.find(({ runtime }) => runtime !== '')?.runtime ?? ''),
      dependencies: merged.filter(({ development }) => !development),
      tools: merged.filter(({ development }) => development).map(({ name }) => name),
    };
  });
}

export interface ComponentView extends Omit<Component, 'path'> {
  readonly paths: readonly string[];
  readonly uses: readonly string[];
}

/** What several files say under one name is one component. A project that deploys nothing has its packages. */
export function componentsOf(facts: ProjectFacts): { components: ComponentView[]; links: Link[] } {
  const named = facts.manifests.filter(({ name }) => name !== '');
  const packages =
    named.length > 1 || facts.components.length > 0 ? named.filter(({ path }) => path.includes('/')) : named;
  const names = new Set(packages.map(({ name }) => name));
  const all = [
    ...facts.components,
    ...packages.map(({ name, description, path, ecosystem }) => ({
      ...{ name, description, path, kind: `${ecosystem} package` },
      ...{ image: '', ports: [] },
    })),
  ];
  const imports = packages.flatMap(({ name: from, dependencies }) =>
    dependencies.filter(({ name }) => names.has(name)).map(({ name: to }) => ({ from, to, label: '' })),
  );
  const links = [...new Map([...facts.connections, ...imports].map((link) => [JSON.stringify(link), link])).values()];
  const outgoing = groupedBy(links, ({ from }) => from);
  const components = [...groupedBy(all, ({ name }) => name)].map(([name, same]) => ({
    name,
    kind: unique(same.map(({ kind }) => kind)).join(', '),
    description: asSentence(same.find(({ description }) => description)?.description ?? ''),
    image: same.find(({ image }) => image)?.image ?? '',
    ports: same.find(({ ports }) => ports.length > 0)?.ports ?? [],
    paths: unique(same.map(({ path }) => path)),
    uses: unique(outgoing.get(name)?.map(({ to }) => to) ?? []),
  }));
  return { components, links };
}
