import { parseAllDocuments } from 'yaml';
import { baseNameOf, descriptorKindOf, isGenerated, MANIFESTS, mayBeSource, roleOf, withoutSecrets } from '#contracts';
import type { Commit, DescriptorKind, ProjectContext } from '#contracts';
import { at } from '../loose.js';
import { groupedBy, oneLine, shortened, sortedBy } from '../text.js';
import { readCalm, readCompose, readKubernetes } from './deployment.js';
import type { Manifest, ProjectFacts } from './facts.js';
import { readManifest, type Surroundings } from './manifests.js';
import { readOpenApi } from './openapi.js';
import { readReadme } from './readme.js';
import { readSource } from './sources.js';

type File = ProjectContext['files'][number];

/** Packages in these folders help to build or to show the project, and are no part of it. */
const AUXILIARY = /(^|\/)(tools|scripts|examples?|samples|docs?|tests?|benchmarks?)\//;
const MOST_COMMITS = 20_000;
const LONGEST_MESSAGE = 2000;

export interface Extraction {
  readonly facts: ProjectFacts;
  /** One for each file that could not be read. The rest of the project still counts. */
  readonly warnings: readonly string[];
}

/** The order in which files are given makes no difference. */
export function extractFacts(id: string, context: ProjectContext): Extraction {
  const warnings: string[] = [];
  const relevant = context.files.filter(({ path, content }) => roleOf(path) !== undefined && !isGenerated(content));
  const files = sortedBy(relevant, ({ path }) => path);
  const byRole = groupedBy(files, ({ path }) => roleOf(path));
  const descriptors = groupedBy(byRole.get('descriptor') ?? [], ({ path, content }) => descriptorKindOf(path, content));

  function readEach<Fact>(group: readonly File[] = [], read: (path: string, content: string) => Fact[]): Fact[] {
    return group.flatMap(({ path, content }) => {
      try {
        return read(path, withoutSecrets(content));
      } catch (error) {
        const cause = error instanceof Error ? (error.message.split('\n')[0] ?? '') : '';
        warnings.push(`${path} could not be read: ${shortened(oneLine(cause), 200)}`);
        return [];
      }
    });
  }
  const described = <Fact>(kind: DescriptorKind, read: (path: string, document: unknown) => Fact): Fact[] =>
    readEach(descriptors.get(kind), (path, content) =>
      documentsIn(path, content)
        .filter((document) => kind !== 'openapi' || (at(document, 'openapi') ?? at(document, 'swagger')))
        .map((document) => read(path, document)),
    );

  const around = surroundingsIn((byRole.get('lockfile') ?? []).map(({ path }) => path));
  const manifests = principalManifests(
    readEach(
      byRole.get('manifest')?.filter(({ path }) => !AUXILIARY.test(path)),
      (path, content) => [readManifest(path, content, around(path)) ?? []].flat(),
    ),
  );
  const [readme = null] = readEach(byRole.get('readme'), (path, content) => [readReadme(path, content)]);
  const candidates = byRole.get('source')?.filter(({ path, content }) => mayBeSource(path, content));
  const topologies = [
    ...described('calm', readCalm),
    ...described('compose', readCompose),
    readKubernetes(described('kubernetes', (path, document) => ({ path, document }))),
  ];
  const root = manifests.find(({ path, name }) => !path.includes('/') && name !== '');
  const facts: ProjectFacts = {
    name: shortened(oneLine(root?.name ?? (readme?.title || (context.name ?? id))), 255),
    readme,
    manifests,
    components: topologies.flatMap(({ components }) => components),
    connections: topologies.flatMap(({ connections }) => connections),
    apis: described('openapi', readOpenApi),
    sources: sortedBy(
      readEach(candidates, (path, content) => [readSource(path, content) ?? []].flat()),
      (source) => source.id,
    ),
    commits: newest(context.commits),
  };
  if (context.commits.length > MOST_COMMITS) warnings.push(`Only the newest ${MOST_COMMITS} commits are kept.`);
  return { facts, warnings };
}

function newest(commits: readonly Commit[]): Commit[] {
  return commits
    .toSorted((a, b) => Date.parse(b.date) - Date.parse(a.date))
    .slice(0, MOST_COMMITS)
    .map((commit) => ({ ...commit, message: withoutSecrets(commit.message).slice(0, LONGEST_MESSAGE) }));
}

function documentsIn(path: string, content: string): unknown[] {
  if (path.endsWith('.json')) return [JSON.parse(content.replace(/^\uFEFF/, ''))];
  return parseAllDocuments(content, { merge: true, logLevel: 'error', uniqueKeys: false }).map((document) => {
    const [error] = document.errors;
    if (error) throw error;
    // Through JSON, so that an alias of a node inside itself is an error here and not later.
    return JSON.parse(JSON.stringify(document.toJS())) as unknown;
  });
}

const folderOf = (path: string): string => path.slice(0, path.lastIndexOf('/') + 1);

function surroundingsIn(paths: readonly string[]): (manifest: string) => Surroundings {
  const all = new Set(paths);
  return (manifest) => {
    const folder = folderOf(manifest);
    return {
      has: (path) => all.has(folder + path),
      matching: (pattern) =>
        paths
          .flatMap((path) => (path.startsWith(folder) ? path.slice(folder.length) : []))
          .filter((path) => pattern.test(path)),
    };
  };
}

/** One for each folder and ecosystem, the outermost first. Python spreads one package over several files. */
function principalManifests(manifests: readonly Manifest[]): Manifest[] {
  const rank = ({ path, name, dependencies }: Manifest): string =>
    `${name ? 0 : dependencies.length > 0 ? 1 : 2} ${MANIFESTS.findIndex((known) => known === baseNameOf(path))}`;
  const groups = groupedBy(sortedBy(manifests, rank), ({ path, ecosystem }) => folderOf(path) + ecosystem);
  const merged = [...groups.values()].flatMap((group) => {
    const dependencies = group.find((manifest) => manifest.dependencies.length > 0)?.dependencies ?? [];
    return group.slice(0, 1).map((manifest) => ({ ...manifest, dependencies }));
  });
  return sortedBy(merged, ({ path }) => `${path.split('/').length} ${path}`);
}
