import { baseNameOf, folderOf } from '#contracts';
import { at, entriesAt, keysAt, listAt, textAt, textsAt } from '../loose.js';
import { shellWord, sortedBy, unique } from '../text.js';
import type { Task, Topology } from './facts.js';
import type { ProjectFiles } from './project-files.js';

interface ComposeFile {
  readonly path: string;
  readonly services: readonly Service[];
}

interface Service {
  readonly name: string;
  readonly image: string;
  readonly ports: readonly string[];
  readonly needs: readonly string[];
  /** False where it only adds to a service of another file. */
  readonly isDefined: boolean;
}

/** The names that `docker compose` looks for by itself. */
const isBase = ({ path }: ComposeFile): boolean => /^(docker-)?compose\.ya?ml$/.test(baseNameOf(path));
const isOverride = ({ path }: ComposeFile): boolean => /^(docker-)?compose\.override\.ya?ml$/.test(baseNameOf(path));

/** The services of Compose files, and the commands that can start them. No environment is read. */
export function readCompose(files: ProjectFiles, paths: readonly string[]): Topology & { tasks: Task[] } {
  const all = sortedBy(
    files.readEach('architecture', paths, (path) => [{ path, services: files.documents(path).flatMap(servicesOf) }]),
    (file) => (isBase(file) ? '0' : '1'),
  );
  const tasks = all
    .filter((file) => file.services.length > 0 && !isOverride(file))
    .flatMap((file) => {
      const stack = stackOf(file, all);
      if (!stack) files.omit('architecture', `${file.path} cannot start by itself, so no command is given for it.`);
      return stack ? taskOf(stack) : [];
    });
  return {
    tasks,
    components: all.flatMap(({ path, services }) =>
      services.map(({ name, image, ports }) => ({
        name,
        path,
        kind: 'Compose service',
        description: '',
        image,
        ports,
      })),
    ),
    connections: all
      .flatMap(({ services }) => services)
      .flatMap(({ name: from, needs }) => needs.map((to) => ({ from, to, label: '' }))),
  };
}

function servicesOf(document: unknown): Service[] {
  const portOf = (port: unknown): string =>
    textAt(port) || [textAt(port, 'published'), textAt(port, 'target')].filter(Boolean).join(':');
  return entriesAt(document, 'services').map(([name, service]) => ({
    name,
    image: textAt(service, 'image'),
    ports: listAt(service, 'ports').map(portOf),
    needs: unique([...textsAt(service, 'depends_on'), ...keysAt(service, 'depends_on')]),
    isDefined: ['image', 'build', 'extends'].some((key) => at(service, key) !== undefined),
  }));
}

/** The files that start together with this one. An overlay goes on top of the base file in its folder. */
function stackOf(file: ComposeFile, all: readonly ComposeFile[]): ComposeFile[] | undefined {
  const beside = all.filter(({ path }) => folderOf(path) === folderOf(file.path));
  if (isBase(file)) return [file, ...beside.filter(isOverride).slice(0, 1)];
  return [[file], [...beside.filter(isBase).slice(0, 1), file]].find(canStart);
}

function canStart(stack: readonly ComposeFile[]): boolean {
  const services = stack.flatMap((file) => file.services);
  const defined = new Set(services.filter(({ isDefined }) => isDefined).map(({ name }) => name));
  return services.every(({ name, needs }) => [name, ...needs].every((one) => defined.has(one)));
}

function taskOf(stack: readonly ComposeFile[]): Task {
  const isDefault = stack.every((file) => folderOf(file.path) === '' && (isBase(file) || isOverride(file)));
  const flags = isDefault ? [] : stack.map(({ path }) => `-f ${shellWord(path)}`);
  return { command: ['docker compose', ...flags, 'up'].join(' '), runs: stack.map(({ path }) => path).join(' + ') };
}
