import { didYouMean, MAX_SUGGESTIONS } from '../diagnostic.js';
import type { ConceptType } from '../model/concept.js';
import type { ImportEdge, Module, Modules } from './modules.js';
import { isGlobal, type SeaSymbol, type Symbols } from './symbols.js';
import { errorAt, type Import, type SeaFile, type Word } from './syntax.js';

/** What the names in one file mean. */
export class FileScope {
  readonly edges: ImportEdge[] = [];
  /** Every symbol that a name was resolved to. */
  readonly used = new Set<SeaSymbol>();
  private readonly imported = new Map<string, readonly SeaSymbol[]>();
  private readonly wildcards = new Map<string, Module>();
  /** Names whose import has been refused: their uses are not reported again. */
  private readonly failed = new Set<string>();

  constructor(
    private readonly file: SeaFile,
    private readonly symbols: Symbols,
    modules: Modules,
  ) {
    for (const statement of file.imports) this.import(statement, modules.find(statement.from, file));
  }

  /** The symbol that the name means, if it means one. An ambiguous name is reported. */
  find(name: Word, types: readonly ConceptType[], namespace: string | undefined): SeaSymbol | undefined {
    for (const candidates of this.candidates(name.text, namespace)) {
      const found = types
        .map((type) => candidates.filter((symbol) => symbol.type === type))
        .find((some) => some.length > 0);
      const [symbol] = found ?? [];
      if (!found || !symbol) continue;
      if (found.some(({ storedName }) => storedName !== symbol.storedName)) {
        const choices = found.slice(0, 5).map((one) => `"${one.namespace ?? 'default'}.${one.name}"`);
        this.refuse(
          name,
          'AMBIGUOUS_NAME',
          `"${name.text}" is declared in several namespaces.`,
          `Write ${choices.join(' or ')}.`,
        );
      }
      this.used.add(symbol);
      return symbol;
    }
    return undefined;
  }

  /** The stored name of what the name means; or, after reporting that it means nothing, the name itself. */
  resolve(name: Word, types: readonly ConceptType[], namespace: string | undefined): string {
    const symbol = this.find(name, types, namespace);
    if (symbol || this.failed.has(name.text.split('.', 1)[0] ?? '')) return symbol?.storedName ?? name.text;
    const message = `There is no ${types[0] === 'Enum' ? 'type or Enum' : types.join(' or ')} "${name.text}" here.`;
    this.refuse(name, 'DANGLING_REFERENCE', message, this.adviceOn(name.text, types));
    return name.text;
  }

  /** From the nearest meaning to the farthest. */
  private *candidates(name: string, namespace: string | undefined): Generator<readonly SeaSymbol[]> {
    const all = this.symbols.named(name);
    const isOpen = (symbol: SeaSymbol): boolean => symbol.exported || symbol.file === this.file;
    yield all.filter((symbol) => symbol.file === this.file && symbol.namespace === namespace);
    yield this.imported.get(name) ?? [];
    yield all.filter((symbol) => symbol.file === this.file);
    yield all.filter((symbol) => symbol.namespace === namespace);
    for (const { index } of name.slice(0, 400).matchAll(/\./g)) {
      const [qualifier, local] = [name.slice(0, index), name.slice(index + 1)];
      yield this.wildcards.get(qualifier)?.named(local).filter(isOpen) ?? [];
      yield this.symbols
        .named(local)
        .filter(
          (symbol) =>
            (symbol.namespace ?? 'default') === qualifier &&
            (isOpen(symbol) || !symbol.namespace || this.file.namespace === undefined),
        );
    }
    yield [...this.wildcards.values()].flatMap((module) => module.named(name).filter(isOpen));
    // What has no namespace is everyone's, and a file that has none sees everything.
    yield all.filter((symbol) => symbol.namespace === undefined || this.file.namespace === undefined);
  }

  private import({ from, alias, names }: Import, module: Module | undefined): void {
    for (const file of module?.files ?? []) this.edges.push({ from, file });
    if (alias && this.wildcards.has(alias.text))
      this.refuse(alias, 'DUPLICATE_NAME', `"${alias.text}" names two imports.`);
    if (alias && module) this.wildcards.set(alias.text, module);
    else if (alias) this.failed.add(alias.text);
    for (const { name, alias: local } of names) {
      // A record or an operation is stored under its keyword and its name.
      const declared = ['', 'Record ', 'Operation '].flatMap((keyword) => module?.named(keyword + name.text) ?? []);
      const open = declared.filter(({ exported, type }) => exported || isGlobal(type));
      const near = open.filter(({ namespace }) => namespace === this.file.namespace);
      if (open.length > 0) this.bind(local, near.length > 0 ? near : open);
      else this.failed.add(local.text);
      if (!module || open.length > 0) continue;
      const cause = declared.length > 0 ? 'Write "export" before its declaration.' : undefined;
      this.refuse(name, 'NOT_EXPORTED', `"${from.text}" does not export "${name.text}".`, cause);
    }
  }

  private bind(local: Word, symbols: readonly SeaSymbol[]): void {
    const rivals = [
      ...(this.imported.get(local.text) ?? []),
      ...this.symbols.named(local.text).filter(({ file }) => file === this.file),
    ];
    if (
      rivals.some((rival) =>
        symbols.some(({ type, storedName }) => type === rival.type && storedName !== rival.storedName),
      )
    ) {
      this.refuse(
        local,
        'DUPLICATE_NAME',
        `"${local.text}" already means something else in this file.`,
        'Import it "as" another name.',
      );
    }
    this.imported.set(local.text, symbols);
  }

  private adviceOn(name: string, types: readonly ConceptType[]): string | undefined {
    const namesakes = this.symbols.named(name.slice(name.lastIndexOf('.') + 1));
    const hidden = namesakes.find(({ type }) => types.includes(type));
    if (hidden)
      return `There is one in the namespace "${hidden.namespace ?? 'default'}": export it there, and import it here.`;
    if (namesakes[0]) return `That is the name of a ${namesakes[0].type}.`;
    if (this.file.problems.length > MAX_SUGGESTIONS) return undefined;
    const names = this.symbols.all().flatMap((symbol) => (types.includes(symbol.type) ? symbol.name : []));
    return didYouMean(
      name,
      types[0] === 'Enum' ? [...names, 'string', 'int', 'decimal', 'bool', 'timestamp', 'uuid'] : names,
    );
  }

  private refuse(at: Word, code: string, message: string, suggestion?: string): void {
    this.file.problems.push(errorAt(at, code, message, suggestion));
  }
}
