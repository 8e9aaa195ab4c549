import { type Concepts, CONCEPT_TYPES, type ConceptType } from '../model/concept.js';
import { findConcept, type Identity, localNameOf, namespaceOf, storedNamesOf } from '../model/naming.js';
import type { Declared, SeaFile } from './syntax.js';

/** Something that a name may mean: a declaration of this change, or a concept that is stored or written in YAML. */
export interface SeaSymbol extends Identity {
  readonly storedName: string;
  readonly exported: boolean;
  readonly file?: SeaFile;
}

export interface Entry extends SeaSymbol {
  readonly file: SeaFile;
  readonly declared: Declared;
}

type Unnamed = Omit<Entry, 'storedName'>;

export const isGlobal = (type: ConceptType): boolean => type === 'Unit' || type === 'Dimension';

/** Callers ask for these by name, so within a namespace they have the first claim to it. */
const CLAIMS: readonly ConceptType[] = ['Entity', 'Policy', ...CONCEPT_TYPES];

const keyOf = ({ type, namespace, name }: Identity): string => JSON.stringify([type, namespace, name]);

function identify(files: readonly SeaFile[]): Unnamed[] {
  const flows = new Map<string, number>();
  return files.flatMap((file) =>
    file.declarations.map((declared) => {
      const { type, name } = declared;
      const exported = declared.exported === true && !isGlobal(type);
      const written = isGlobal(type) ? undefined : (declared.namespace ?? file.namespace);
      const entry = {
        type,
        name: name.text,
        namespace: written === 'default' ? undefined : written,
        exported,
        file,
        declared,
      };
      if (type !== 'Flow') return entry;
      const count = (flows.get(keyOf(entry)) ?? 0) + 1;
      flows.set(keyOf(entry), count);
      return count === 1 ? entry : { ...entry, name: `${entry.name} #${count}` };
    }),
  );
}

/**
 * Gives each declaration the name that it is stored under: the one that it has already, or else the plainest that is
 * free. Where two namespaces of one change want a name, neither gets it, so that no caller reaches the wrong one.
 */
export function nameDeclarations(files: readonly SeaFile[], known: Concepts): Entry[] {
  const unnamed = identify(files);
  const wanted = new Map<string, Set<string | undefined>>();
  for (const { name, namespace, type } of unnamed) {
    if (!isGlobal(type)) wanted.set(name, (wanted.get(name) ?? new Set<string | undefined>()).add(namespace));
  }
  const taken = new Set(known.keys());
  const names = new Map<string, string>();
  for (const entry of unnamed.toSorted((a, b) => CLAIMS.indexOf(a.type) - CLAIMS.indexOf(b.type))) {
    if (names.has(keyOf(entry))) continue;
    const isContested = entry.namespace !== undefined && (wanted.get(entry.name)?.size ?? 0) > 1;
    const candidates = storedNamesOf(entry).slice(isContested ? 1 : 0);
    const name = findConcept(known, entry)?.name ?? candidates.find((one) => !taken.has(one)) ?? entry.name;
    taken.add(name);
    names.set(keyOf(entry), name);
  }
  return unnamed.map((entry) => ({ ...entry, storedName: names.get(keyOf(entry)) ?? entry.name }));
}

/** Every symbol, by the name that authors write. */
export class Symbols {
  private readonly byName = new Map<string, SeaSymbol[]>();

  constructor(entries: readonly Entry[], known: Concepts) {
    const replaced = new Set(entries.map(({ storedName }) => storedName));
    for (const entry of entries) this.add(entry);
    for (const concept of known.values()) {
      const { name: storedName, type, attributes } = concept;
      if (replaced.has(storedName)) continue;
      this.add({
        type,
        storedName,
        name: localNameOf(concept),
        namespace: namespaceOf(concept),
        exported: attributes.exported === true,
      });
    }
  }

  named(name: string): readonly SeaSymbol[] {
    return this.byName.get(name) ?? [];
  }

  all(): SeaSymbol[] {
    return [...this.byName.values()].flat();
  }

  private add(symbol: SeaSymbol): void {
    if (!this.byName.get(symbol.name)?.push(symbol)) this.byName.set(symbol.name, [symbol]);
  }
}
