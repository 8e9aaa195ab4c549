import type { Manifest, ProjectFacts, Snippet } from '../project/facts.js';
import { packageFolderOf } from '../project/manifests/python.js';
import { depthOf } from '../project/manifests/read-manifests.js';
import { groupedBy, oneLine, shellWord } from '../text.js';
import { builtWith, requirementsOf, stackOf } from './stack.js';

/** In each ecosystem, the manifests nearest to the root speak for the project. Deeper ones are its packages. */
function outermost({ manifests }: ProjectFacts): Manifest[] {
  return [...groupedBy(manifests, ({ ecosystem }) => ecosystem).values()].flatMap((group) =>
    group.filter((manifest, _, [first = manifest]) => depthOf(manifest.path) === depthOf(first.path)),
  );
}

function inFolderOf({ path }: Manifest, command: string): string {
  const folder = packageFolderOf(path).slice(0, -1);
  return folder === '' ? command : `(cd ${shellWord(folder)} && ${command})`;
}

export function projectView(facts: ProjectFacts, withExamples: boolean): object {
  const { name, readme } = facts;
  const [roots, stack] = [outermost(facts), stackOf(facts)];
  const stated = (key: 'description' | 'version' | 'license'): string =>
    roots.find((manifest) => !manifest.path.includes('/') && manifest[key] !== '')?.[key] ?? '';
  const introduction = readme?.introduction ?? [];
  const description = stated('description') || (introduction[0] ?? '');
  const commands = roots.filter(({ install }) => install !== '').map((one) => inFolderOf(one, one.install));
  const install: Snippet[] = commands.length > 0 ? [{ caption: '', language: 'sh', code: commands.join('\n') }] : [];
  const tasks = roots.flatMap((one) => one.tasks.map((task) => ({ ...task, command: inFolderOf(one, task.command) })));
  return {
    name,
    description,
    introduction: introduction.filter((text) => !isSameSentence(text, description)),
    highlights: readme?.highlights ?? [],
    readme: readme ? (readme.path ?? 'README') : '',
    version: stated('version'),
    license: stated('license'),
    requirements: requirementsOf(stack),
    builtWith: builtWith(stack),
    install: readme?.install.length ? readme.install : install,
    run: readme?.run ?? [],
    tasks: [...tasks, ...facts.composeTasks].map((task) => ({ ...task, runs: task.purpose ?? task.runs })),
    examples: withExamples ? (readme?.examples ?? []) : [],
  };
}

const isSameSentence = (one: string, other: string): boolean =>
  oneLine(one).replace(/\.$/, '') === oneLine(other).replace(/\.$/, '');
