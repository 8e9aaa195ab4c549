import { listed } from '#language';
import { kindOf, type Component, type Manifest, type ProjectFacts } from '../project/facts.js';
import { asSentence, groupedBy, unique } from '../text.js';
import type { Link } from './mermaid.js';
import { packageFinder } from './stack.js';

export interface ComponentView extends Omit<Component, 'path'> {
  readonly paths: readonly string[];
  /** The components that its arrows lead to. */
  readonly uses: readonly string[];
  /** What those arrows mean, in sentences. */
  readonly relations: string;
}

/** By the label of a link. Any other label is a protocol. */
const VERBS = new Map([
  ['', 'Depends on'],
  ['uses', 'Uses'],
  ['contains', 'Contains'],
  ['deployed in', 'Deployed in'],
  ['routes to', 'Routes to'],
  ['connects to', 'Connects to'],
]);

function relationsOf(links: readonly Link[]): string {
  const byVerb = groupedBy(links, ({ label }) => VERBS.get(label) ?? 'Connects to');
  const targetOf = ({ to, label }: Link): string => (VERBS.has(label) ? to : `${to} (${label})`);
  return [...byVerb].map(([verb, alike]) => `${verb} ${listed(alike.map(targetOf))}.`).join(' ');
}

/** What several files deploy under one name is one component. A project that deploys nothing has its packages. */
export function componentsOf(facts: ProjectFacts): { components: ComponentView[]; links: Link[] } {
  const named = facts.manifests.filter(({ name }) => name !== '');
  const packages =
    named.length > 1 || facts.components.length > 0 ? named.filter(({ path }) => path.includes('/')) : named;
  const namesakes = groupedBy(packages, ({ name }) => name);
  const nameOf = ({ name, path }: Manifest): string => (namesakes.get(name)?.length === 1 ? name : `${name} (${path})`);
  const all = [
    ...facts.components,
    ...packages.map((one) => ({
      ...{ name: nameOf(one), description: one.description, path: one.path, kind: kindOf(one) },
      ...{ image: '', ports: [] },
    })),
  ];
  const ownPackage = packageFinder(packages);
  const imports = packages.flatMap((user) =>
    user.dependencies
      .flatMap(({ name }) => ownPackage(user, name) ?? [])
      .filter((used) => used !== user)
      .map((used) => ({ from: nameOf(user), to: nameOf(used), label: '' })),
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
    relations: relationsOf(outgoing.get(name) ?? []),
  }));
  return { components, links };
}
