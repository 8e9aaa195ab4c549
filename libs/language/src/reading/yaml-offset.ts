import { type Alias, isAlias, isMap, isNode, isScalar, isSeq, type Node, type Pair, type Scalar } from 'yaml';
import { normalKey } from '../format/vocabulary.js';
import type { DocumentPath } from '../model/concept.js';
import { isMergeKey, keyText } from './yaml-value.js';

/** Finds where the parts of a parsed file stand in its text. */
export class OffsetFinder {
  private readonly indexes = new Map<Node, ReadonlyMap<string, Pair>>();

  constructor(
    private readonly text: string,
    private readonly targets: ReadonlyMap<Alias, Node>,
  ) {}

  /** A path that leads nowhere gives the nearest key or item on the way to it. */
  offsetOf(root: unknown, path: DocumentPath, within?: number | 'key'): number {
    let node = this.resolve(root);
    let heading = node;
    for (const step of path) {
      const pair = isMap(node) ? this.pairsOf(node) : undefined;
      const found = pair?.get(String(step)) ?? pair?.get(normalKey(String(step)));
      const child = this.resolve(isSeq(node) ? node.items[Number(step)] : found?.value);
      if (!child && !found) return (isScalar(node) ? node : heading)?.range?.[0] ?? 0;
      heading = this.resolve(found?.key) ?? child;
      node = child ?? heading;
    }
    if (within === 'key' || (isScalar(node) && node.source === '')) return heading?.range?.[0] ?? 0;
    return isScalar(node) && within !== undefined ? this.offsetInto(node, within) : (node?.range?.[0] ?? 0);
  }

  private resolve(node: unknown): Node | undefined {
    if (isAlias(node)) return this.targets.get(node);
    return isNode(node) ? node : undefined;
  }

  private pairsOf(map: Node): ReadonlyMap<string, Pair> {
    const known = this.indexes.get(map);
    if (known) return known;
    const pairs = new Map<string, Pair>();
    this.indexes.set(map, pairs);
    for (const pair of isMap(map) ? map.items : []) {
      const name = keyText(pair.key) ?? '';
      const value = this.resolve(pair.value);
      pairs.set(name, pair);
      if (!pairs.has(normalKey(name))) pairs.set(normalKey(name), pair);
      if (!isMergeKey(pair.key)) continue;
      for (const source of isSeq(value) ? value.items.map((item) => this.resolve(item)) : [value]) {
        for (const [key, merged] of source ? this.pairsOf(source) : []) if (!pairs.has(key)) pairs.set(key, merged);
      }
    }
    return pairs;
  }

  /** Walks the value and its source side by side, past quotes, escapes, indentation and folded lines. */
  private offsetInto({ range, type, source = '' }: Scalar, index: number): number {
    const [start, end] = range ?? [0, 0];
    let at = start;
    if (type === 'QUOTE_DOUBLE' || type === 'QUOTE_SINGLE') at += 1;
    else if (type !== 'PLAIN') at = this.text.indexOf('\n', start) + 1;
    for (let read = 0; at < end; read += 1) {
      const isSpace = /\s/.test(source.charAt(read));
      while (read < source.length && !isSpace && /\s/.test(this.text.charAt(at))) at += 1;
      if (read >= index) break;
      if (type === 'QUOTE_DOUBLE' && this.text[at] === '\\') at += ESCAPE_LENGTHS.get(this.text.charAt(at + 1)) ?? 2;
      else if (type === 'QUOTE_SINGLE' && this.text[at] === "'") at += 2;
      else if (!isSpace || /\s/.test(this.text.charAt(at))) at += 1;
    }
    return Math.min(at, end);
  }
}

const ESCAPE_LENGTHS = new Map([
  ['x', 4],
  ['u', 6],
  ['U', 10],
]);
