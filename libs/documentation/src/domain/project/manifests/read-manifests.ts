import { manifestKindOf, MANIFESTS } from '#contracts';
import { groupedBy, sortedBy, unique } from '../../text.js';
import type { Manifest } from '../facts.js';
import type { ProjectFiles } from '../project-files.js';
import { cargo } from './cargo.js';
import { go } from './go.js';
import { gradle } from './gradle.js';
import { maven } from './maven.js';
import { node } from './node.js';
import { packageFolderOf, pipfile, pyproject, requirements, setuptools } from './python.js';
import type { Reader } from './reader.js';

const READERS: Record<(typeof MANIFESTS)[number], Reader> = {
  'package.json': node,
  'pyproject.toml': pyproject,
  'setup.cfg': setuptools,
  'setup.py': setuptools,
  'requirements.txt': requirements,
  Pipfile: pipfile,
  'go.mod': go,
  'Cargo.toml': cargo,
  'pom.xml': maven,
  'build.gradle': gradle,
  'build.gradle.kts': gradle,
};

const BLANK = { name: '', version: '', description: '', license: '', runtime: '', tasks: [], dependencies: [] };

/** One for each folder and ecosystem, the outermost first. */
export function readManifests(files: ProjectFiles, paths: readonly string[]): Manifest[] {
  const manifests = files.readEach('project', paths, (path): Manifest[] => {
    const kind = manifestKindOf(path);
    return kind ? [{ ...BLANK, path, ...READERS[kind](path, files) }] : [];
  });
  const telling = manifests.filter(({ install, dependencies }) => install !== '' || dependencies.length > 0);
  const groups = groupedBy(sortedBy(telling, rankOf), ({ path, ecosystem }) => packageFolderOf(path) + ecosystem);
  return sortedBy([...groups.values()].flatMap(merged), ({ path }) => `${depthOf(path)} ${path}`);
}

export const depthOf = (path: string): number => packageFolderOf(path).split('/').length;

function rankOf({ path, name, install, dependencies }: Manifest): string {
  const weight = name ? 0 : install === '' ? 3 : dependencies.length > 0 ? 1 : 2;
  return `${weight} ${MANIFESTS.findIndex((known) => known === manifestKindOf(path))} ${path.length}`;
}

/** Python spreads one package over several files, and a Java project may have both a Maven and a Gradle build. */
function merged(group: readonly Manifest[]): Manifest[] {
  const byName = groupedBy(
    group.flatMap(({ dependencies }) => dependencies),
    ({ name }) => name.toLowerCase(),
  );
  const dependencies = [...byName.values()].flatMap((uses) =>
    sortedBy(uses, ({ development }) => String(Number(development))).slice(0, 1),
  );
  return group.slice(0, 1).map((first) => ({
    ...first,
    runtime: group.find(({ runtime }) => runtime !== '')?.runtime ?? '',
    buildTool: unique(group.flatMap(({ buildTool }) => buildTool ?? [])).join(' or '),
    tasks: group.flatMap(({ tasks }) => tasks),
    dependencies,
  }));
}
