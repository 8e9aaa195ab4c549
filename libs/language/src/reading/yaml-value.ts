import { type Alias, isAlias, isMap, isNode, isScalar, isSeq, type Node, type Scalar, type YAMLMap } from 'yaml';
import { isExactNumber } from '../expression/values/decimal.js';
import { isJsonArray, isJsonObject, type Json, type JsonObject } from '../json.js';
import { textFault } from './decode.js';

export const MAX_DEPTH = 64;
export const TOO_DEEP = `The document is nested more than ${MAX_DEPTH} levels deep.`;

/** How much the aliases of one file may add to it, counted in values and characters. */
const ALIAS_BUDGET = 4_000_000;
const VALUE_COST = 8;

export type ReportAt = (offset: number, code: string, message: string, suggestion?: string) => void;

export function isMergeKey(key: unknown): boolean {
  return isScalar(key) && key.type === 'PLAIN' && key.source === '<<';
}

export function keyText(key: unknown): string | undefined {
  return isScalar(key) ? (key.source ?? String(key.value)) : undefined;
}

/** Turns the YAML nodes of one file into JSON. It stands in for the library's own, to say where each fault is. */
export class ValueReader {
  /** The node behind each alias met so far. */
  readonly targets = new Map<Alias, Node>();
  private readonly anchors = new Map<string, Node>();
  private readonly open = new Set<Node>();
  private aliasBudget = ALIAS_BUDGET;
  private expanding: Alias | undefined;

  constructor(private readonly report: ReportAt) {}

  document(root: unknown): Json {
    this.anchors.clear();
    return this.value(root, 0);
  }

  private value(node: unknown, depth: number): Json {
    if (!isNode(node) || (this.expanding && !this.afford(node, this.expanding))) return null;
    if (isAlias(node)) return this.alias(node, depth);
    if (node.anchor && !this.expanding) this.anchors.set(node.anchor, node);
    if (isScalar(node)) return this.scalar(node);
    if (depth >= MAX_DEPTH) return this.refuse(this.expanding ?? node, 'TOO_DEEP', TOO_DEEP);
    this.open.add(node);
    const value = isSeq(node) ? node.items.map((item) => this.value(item, depth + 1)) : this.map(node, depth);
    this.open.delete(node);
    return value;
  }

  private afford(node: Node, alias: Alias): boolean {
    if (this.aliasBudget < 0) return false;
    this.aliasBudget -= VALUE_COST + (isScalar(node) ? (node.source?.length ?? 0) : 0);
    if (this.aliasBudget < 0) this.refuse(alias, 'ALIAS_BOMB', 'The aliases of this file expand to too much data.');
    return this.aliasBudget >= 0;
  }

  private alias(alias: Alias, depth: number): Json {
    const target = this.targets.get(alias) ?? this.anchors.get(alias.source);
    if (!target) return this.refuse(alias, 'BAD_ALIAS', `The alias *${alias.source} has no anchor before it.`);
    if (this.open.has(target)) return this.refuse(alias, 'BAD_ALIAS', `The alias *${alias.source} contains itself.`);
    if (this.aliasBudget < 0) return null;
    this.targets.set(alias, target);
    const outer = this.expanding;
    this.expanding ??= alias;
    const value = this.value(target, depth);
    this.expanding = outer;
    return value;
  }

  private map(map: YAMLMap, depth: number): JsonObject {
    const members = new Map<string, Json | undefined>();
    const written = new Set<string>();
    for (const { key, value } of map.items) {
      const at = isNode(key) ? key : map;
      const name = keyText(key);
      if (name === undefined) {
        const suggestion = isMap(key) ? 'Put text that starts with {{ in quotes.' : undefined;
        this.refuse(at, 'YAML_SYNTAX', 'A key must be plain text.', suggestion);
      } else if (isMergeKey(key)) this.merge(members, this.value(value, depth), at);
      else {
        if (written.has(name)) this.refuse(at, 'DUPLICATE_KEY', `Duplicate key "${name}".`, 'Keep one of the two.');
        written.add(name);
        members.set(this.text(name, at), this.value(value, depth + 1));
      }
    }
    return Object.fromEntries(members);
  }

  private merge(members: Map<string, Json | undefined>, merged: Json, at: Node): void {
    for (const source of isJsonArray(merged) ? merged : [merged]) {
      if (!isJsonObject(source)) this.refuse(at, 'BAD_ALIAS', 'The merge key << takes a map or a list of maps.');
      else for (const [name, value] of Object.entries(source)) if (!members.has(name)) members.set(name, value);
    }
  }

  private scalar(node: Scalar): Json {
    const { value, source = '' } = node;
    if (typeof value === 'string') return this.text(value, node);
    if (typeof value === 'boolean' || value === null) return value;
    if (typeof value !== 'number') return this.text(source, node);
    if (isExactNumber(source)) return value;
    return this.refuse(node, 'INEXACT_NUMBER', `The number ${source} cannot be held exactly.`, 'Put it in quotes.');
  }

  private text(text: string, node: Node): string {
    const fault = textFault(text);
    if (fault) this.refuse(node, 'BAD_CHARACTER', fault.message);
    return text;
  }

  private refuse(node: Node, code: string, message: string, suggestion?: string): null {
    this.report(node.range?.[0] ?? 0, code, message, suggestion);
    return null;
  }
}
