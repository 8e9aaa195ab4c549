import { didYouMean } from '../diagnostic.js';
import type { ConceptType } from '../model/concept.js';
import { normalPath } from '../reading/path.js';
import { isGlobal, type SeaSymbol, type Symbols } from './symbols.js';
import { errorAt, type SeaFile, type Word } from './syntax.js';

/** What an import reads from. */
export interface Module {
  /** Its symbols of that name, exported or not. */
  readonly named: (name: string) => readonly SeaSymbol[];
  readonly files: readonly SeaFile[];
}

export const STANDARD_NAMESPACE = 'std';

function standard(entities: readonly string[], resources: readonly string[] = []): SeaSymbol[] {
  const of =
    (type: ConceptType) =>
    (name: string): SeaSymbol => ({
      type,
      name,
      namespace: STANDARD_NAMESPACE,
      storedName: `${STANDARD_NAMESPACE}.${name}`,
      exported: true,
    });
  return [...entities.map(of('Entity')), ...resources.map(of('Resource'))];
}

const CORE = standard(['System', 'User', 'Service']);
const STANDARD = new Map([
  ['std', CORE],
  ['std:core', CORE],
  ['std:http', standard(['HTTP Service'], ['HTTP Request', 'HTTP Response'])],
  ['std:aws', standard(['AWS Lambda Function', 'AWS S3 Bucket', 'AWS DynamoDB Table'])],
]);

export const STANDARD_SYMBOLS: ReadonlySet<SeaSymbol> = new Set([...STANDARD.values()].flat());

/** Finds the module that an import names: a standard one, a file of this change, or a namespace. */
export class Modules {
  private readonly byPath: ReadonlyMap<string, SeaFile>;
  private readonly namespaces: ReadonlySet<string>;
  private readonly hasPublishedExports: boolean;

  constructor(
    private readonly files: readonly SeaFile[],
    private readonly symbols: Symbols,
  ) {
    const all = symbols.all();
    this.byPath = new Map(files.map((file) => [normalPath(file.path), file]));
    this.namespaces = new Set([...all, ...files].flatMap(({ namespace }) => namespace ?? []));
    this.hasPublishedExports = all.some(({ file, exported }) => exported && !file);
  }

  find(from: Word, importer: SeaFile): Module | undefined {
    const module = this.locate(from.text, importer);
    if (module) return module;
    const isPath = /[\\/]|\.sea$/i.test(from.text);
    const suggestion = isPath
      ? 'Publish that file with this one, or before it.'
      : didYouMean(from.text, [...STANDARD.keys(), ...this.namespaces]);
    importer.problems.push(
      errorAt(
        from,
        'MODULE_NOT_FOUND',
        `There is no ${isPath ? 'file' : 'namespace or standard module'} "${from.text}" to import.`,
        suggestion,
      ),
    );
    return undefined;
  }

  private locate(from: string, importer: SeaFile): Module | undefined {
    const where = (test: (symbol: SeaSymbol) => boolean, files: readonly SeaFile[] = []): Module => ({
      named: (name) => this.symbols.named(name).filter(test),
      files,
    });
    const builtIn = STANDARD.get(from);
    if (builtIn) return { named: (name) => builtIn.filter((symbol) => symbol.name === name), files: [] };
    if (this.namespaces.has(from)) {
      return where(
        ({ namespace, type }) => namespace === from || isGlobal(type),
        this.files.filter((file) => file.namespace === from && file !== importer),
      );
    }
    const paths = [`${importer.path}/../${from}`, from].flatMap((path) => [path, `${path}.sea`]);
    const file = paths.map((path) => this.byPath.get(normalPath(path))).find(Boolean);
    if (file) return where((symbol) => symbol.file === file, [file]);
    // The registry keeps concepts, not files. So a file that is not in the change stands for what has been published.
    return /^\.\.?[\\/]|\.sea$/i.test(from) && this.hasPublishedExports ? where((symbol) => !symbol.file) : undefined;
  }
}

export interface ImportEdge {
  readonly from: Word;
  readonly file: SeaFile;
}

/** Reports each import that leads back to a file which is still importing. */
export function reportCycles(edges: ReadonlyMap<SeaFile, readonly ImportEdge[]>): void {
  const seen = new Set<SeaFile>();
  for (const root of edges.keys()) {
    const trail = seen.has(root) ? [] : [{ file: root, next: 0 }];
    const open = new Set([root]);
    for (let top = trail.at(-1); top; top = trail.at(-1)) {
      seen.add(top.file);
      const edge = edges.get(top.file)?.[top.next++];
      if (!edge) {
        open.delete(top.file);
        trail.pop();
      } else if (open.has(edge.file)) {
        const circle = trail.slice(trail.findIndex(({ file }) => file === edge.file)).slice(0, 20);
        const paths = [...circle.map(({ file }) => file.path), edge.file.path].join(' -> ');
        top.file.problems.push(
          errorAt(
            edge.from,
            'IMPORT_CYCLE',
            `The imports run in a circle: ${paths}.`,
            'Move what both need to a third file.',
          ),
        );
      } else if (!seen.has(edge.file)) {
        open.add(edge.file);
        trail.push({ file: edge.file, next: 0 });
      }
    }
  }
}
