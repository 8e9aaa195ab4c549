import type { Position } from '../diagnostic.js';
import { printExpression } from '../expression/index.js';
import { isJsonObject, type Json, ownValue } from '../json.js';
import type { DocumentPath, Draft } from '../model/concept.js';
import type { FileScope } from './file-scope.js';
import { linkFormula, sourceOffset } from './link-formula.js';
import { type Entry, isGlobal } from './symbols.js';
import { Formula, Link, type Part, type Parts, Placed } from './syntax.js';

const isList = (part: Part): part is readonly Part[] => Array.isArray(part);

/** The document that YAML would give for the same declaration, with positions in the SEA text. */
export function toDraft(entry: Entry, scope: FileScope, positionAt: (offset: number) => Position): Draft {
  const { type, namespace, exported, declared, file } = entry;
  const origins = new Map<Formula, (offset: number) => number | undefined>();

  const jsonOf = (part: Part): Json => {
    if (part instanceof Placed) return jsonOf(part.value);
    if (part instanceof Link) return scope.resolve(part.name, part.types, namespace);
    if (part instanceof Formula) {
      const tree = linkFormula(part, scope, entry);
      const printed = printExpression(tree);
      origins.set(part, (offset) => sourceOffset(tree, printed, offset));
      return printed;
    }
    if (typeof part !== 'object' || part === null) return part;
    if (isList(part)) return part.map(jsonOf);
    return Object.fromEntries(
      Object.entries(part).flatMap(([key, value]) => (value === undefined ? [] : [[key, jsonOf(value)]])),
    );
  };

  const offsetOf = (
    part: Part | undefined,
    path: DocumentPath,
    within: number | 'key' | undefined,
  ): number | undefined => {
    if (part instanceof Link) return part.name.offset;
    if (part instanceof Formula)
      return (typeof within === 'number' ? origins.get(part)?.(within) : undefined) ?? part.offset;
    if (part instanceof Placed) {
      return path.length === 0 && within === 'key'
        ? part.keyOffset
        : (offsetOf(part.value, path, within) ?? part.offset);
    }
    const [step, ...rest] = path;
    if (typeof part !== 'object' || part === null || step === undefined) return undefined;
    return offsetOf(isList(part) ? part[Number(step)] : ownValue(part, String(step)), rest, within);
  };

  const parts: Parts = { namespace, exported, owner: isGlobal(type) ? undefined : file.owner, ...declared.body };
  const body = jsonOf(parts);
  return {
    name: entry.storedName,
    type,
    body: isJsonObject(body) ? body : {},
    locate: (path, within) => positionAt(offsetOf(parts, path, within) ?? declared.name.offset),
  };
}
