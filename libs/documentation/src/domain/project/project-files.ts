import { parseAllDocuments } from 'yaml';
import { folderOf, withoutSecrets, type ProjectContext } from '#contracts';
import { oneLine, shortened } from '../text.js';
import type { Omission, Topic } from './facts.js';

/** The files of a project without their secrets, and a list of what could not be read in them. */
export class ProjectFiles {
  readonly paths: readonly string[];
  readonly omissions: Omission[] = [];
  private readonly contents: ReadonlyMap<string, string>;
  private readonly parsed = new Map<string, unknown[]>();

  constructor(files: ProjectContext['files']) {
    this.contents = new Map(files.map(({ path, content }) => [path, content]));
    this.paths = [...this.contents.keys()];
  }

  has(path: string): boolean {
    return this.contents.has(path);
  }

  text(path: string): string {
    return withoutSecrets(this.contents.get(path) ?? '').replace(/^\uFEFF/, '');
  }

  /** The files of this name in the folder of `from` and in those above it, the nearest first. */
  above(from: string, name: string): string[] {
    const folder = folderOf(from);
    const outer = folder === '' ? [] : this.above(folder.slice(0, -1), name);
    return this.has(folder + name) ? [folder + name, ...outer] : outer;
  }

  /** The documents of a YAML or JSON file. Throws if it is not in its format. */
  documents(path: string): unknown[] {
    const documents = this.parsed.get(path) ?? documentsIn(path, this.text(path));
    this.parsed.set(path, documents);
    return documents;
  }

  omit(topic: Topic, message: string): void {
    this.omissions.push({ topic, message: oneLine(message) });
  }

  /** A file that cannot be read is noted and gives nothing. The rest of the project still counts. */
  readEach<Fact>(topic: Topic, paths: readonly string[], read: (path: string) => Fact[]): Fact[] {
    return paths.flatMap((path) => {
      try {
        return read(path);
      } catch (error) {
        const cause = error instanceof Error ? (error.message.split('\n')[0] ?? '') : '';
        this.omit(topic, `${path} could not be read: ${shortened(oneLine(cause), 200)}`);
        return [];
      }
    });
  }
}

function documentsIn(path: string, content: string): unknown[] {
  if (path.endsWith('.json')) return [JSON.parse(content)];
  return parseAllDocuments(content, { merge: true, logLevel: 'error', uniqueKeys: false }).map((document) => {
    const [error] = document.errors;
    if (error) throw error;
    // Through JSON, so that an alias of a node inside itself is an error here and not later.
    return JSON.parse(JSON.stringify(document.toJS())) as unknown;
  });
}
