import { descriptorKindOf, isGenerated, mayBeSource, roleOf, withoutSecrets } from '#contracts';
import type { Commit, DescriptorKind, FileRole, ProjectContext } from '#contracts';
import { groupedBy, oneLine, shortened, sortedBy, unique } from '../text.js';
import { readCalm } from './calm/read-calm.js';
import { readCompose } from './compose.js';
import type { ProjectFacts, Topic } from './facts.js';
import { readKubernetes } from './kubernetes.js';
import { readManifests } from './manifests/read-manifests.js';
import { readApis } from './openapi/read-openapi.js';
import { ProjectFiles } from './project-files.js';
import { readReadme } from './readme.js';
import { readSource } from './sources.js';

/** Packages in these folders help to build or to show the project, and are no part of it. */
const AUXILIARY = /(^|\/)(tools|scripts|examples?|samples|docs?|tests?|benchmarks?|buildSrc|build-logic)\//;
/** What these folders deploy is not the project. */
const SCAFFOLDING = /(^|\/)(\.devcontainer|\.github|examples?|samples|tests?)\//;
const MOST_COMMITS = 20_000;
const LONGEST_MESSAGE = 2000;

/** The order in which files are given makes no difference. */
export function extractFacts(id: string, context: ProjectContext): ProjectFacts {
  const relevant = sortedBy(
    context.files.filter(({ path, content }) => roleOf(path) !== undefined && !isGenerated(content)),
    ({ path }) => path,
  );
  const files = new ProjectFiles(relevant);
  const byKind = groupedBy(relevant, ({ path, content }) => {
    const role = roleOf(path);
    if (role === 'source') return mayBeSource(path, content) ? role : undefined;
    return role === 'descriptor' ? descriptorKindOf(path, content) : role;
  });
  const pathsOf = (kind: Exclude<FileRole, 'descriptor'> | DescriptorKind, except?: RegExp): string[] =>
    (byKind.get(kind) ?? []).map(({ path }) => path).filter((path) => !except?.test(path));

  const manifests = readManifests(files, pathsOf('manifest', AUXILIARY));
  const readmes = sortedBy(pathsOf('readme'), (path) => (path.includes('/') ? '1' : '0')).slice(0, 1);
  const [readme = null] = files.readEach('project', readmes, (path) => [readReadme(files, path)]);
  const calm = readCalm(files, pathsOf('calm'));
  const compose = readCompose(files, pathsOf('compose', SCAFFOLDING));
  const topologies = [calm, compose, readKubernetes(files, pathsOf('kubernetes', SCAFFOLDING))];
  const apis = readApis(files, pathsOf('openapi'));
  const sources = files.readEach('project', pathsOf('source'), (path) =>
    [readSource(path, files.text(path)) ?? []].flat(),
  );

  for (const path of sortedBy(context.unreadable ?? [], String)) {
    for (const topic of topicsOf(path)) files.omit(topic, `${path} could not be parsed, and is left out.`);
  }
  if (context.commits.length > MOST_COMMITS) files.omit('history', `Only the newest ${MOST_COMMITS} commits are kept.`);

  const root = manifests.find(({ path, name }) => !path.includes('/') && name !== '');
  return {
    name: shortened(oneLine(root?.name ?? (readme?.title || (context.name ?? id))), 255),
    concepts: context.concepts ? sortedBy(unique(context.concepts), String) : null,
    readme,
    manifests,
    components: topologies.flatMap(({ components }) => components),
    connections: topologies.flatMap(({ connections }) => connections),
    composeTasks: compose.tasks,
    systemFlows: calm.flows,
    controls: calm.controls,
    apis,
    sources: sortedBy(sources, (source) => source.id),
    commits: newest(context.commits),
    omissions: files.omissions,
  };
}

/** What a YAML or JSON file is about cannot be told without its content. */
const topicsOf = (path: string): Topic[] => (roleOf(path) === 'descriptor' ? ['api', 'architecture'] : ['project']);

function newest(commits: readonly Commit[]): Commit[] {
  return commits
    .toSorted((a, b) => Date.parse(b.date) - Date.parse(a.date))
    .slice(0, MOST_COMMITS)
    .map((commit) => ({ ...commit, message: withoutSecrets(commit.message).slice(0, LONGEST_MESSAGE) }));
}
