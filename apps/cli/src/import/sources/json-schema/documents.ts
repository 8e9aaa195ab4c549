import { readFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { parse } from 'yaml';
import { isJsonArray, isJsonObject, ownValue, type Json, type JsonObject } from '#language';
import { CommandError, EXIT } from '../../../failure.js';
import { textOf } from '../../../shared/data-files.js';

/** A schema, and the file against which its references are read. */
export interface Placed {
  readonly schema: JsonObject;
  readonly file: string;
}

/** The files of one description. A `$ref` is followed into other files, and never over the network. */
export class SchemaDocuments {
  /** The references that led nowhere. Their values admit anything. */
  readonly unfollowed = new Set<string>();
  readonly #roots = new Map<string, Json>();

  add(path: string, bytes: Uint8Array): Json {
    const root = parseDocument(path, textOf(path, bytes));
    this.#roots.set(resolve(path), root);
    return root;
  }

  follow(reference: string, from: string): Placed | undefined {
    const found = this.find(reference, from);
    if (!found) this.unfollowed.add(reference);
    return found;
  }

  private find(reference: string, from: string): Placed | undefined {
    const [address = '', fragment = ''] = reference.split('#').map(unescaped);
    const own = this.#roots.get(resolve(from));
    const identified = address === '' ? undefined : search(own, ({ $id }) => $id === address);
    const file = address === '' || identified ? resolve(from) : resolve(dirname(from), address);
    const root = identified ?? (/^[a-z][\w+.-]+:/i.test(address) ? undefined : this.rootOf(file));
    const schema = /^[^/]/.test(fragment)
      ? search(root, ({ $anchor, $id }) => $anchor === fragment || $id === `#${fragment}`)
      : fragment.split('/').slice(1).reduce(step, root);
    if (typeof schema === 'boolean') return { schema: {}, file };
    return isJsonObject(schema) ? { schema, file } : undefined;
  }

  private rootOf(file: string): Json | undefined {
    try {
      return this.#roots.get(file) ?? this.add(file, readFileSync(file));
    } catch (error) {
      if (error instanceof CommandError) throw error;
      return undefined;
    }
  }
}

function parseDocument(path: string, text: string): Json {
  try {
    return JSON.parse(text) as Json;
  } catch (notJson) {
    try {
      if (/\.json$/i.test(path)) throw notJson;
      return parse(text, { merge: true, logLevel: 'error' }) as Json;
    } catch (cause) {
      const [why] = (cause instanceof Error ? cause.message : String(cause)).split('\n');
      throw new CommandError(`${path} cannot be read: ${why ?? ''}`, { cause, code: 'BAD_FILE', exit: EXIT.usage });
    }
  }
}

function unescaped(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

function step(parent: Json | undefined, token: string): Json | undefined {
  if (isJsonArray(parent)) return parent[Number(token)];
  return isJsonObject(parent) ? ownValue(parent, token.replaceAll('~1', '/').replaceAll('~0', '~')) : undefined;
}

function search(root: Json | undefined, isWanted: (schema: JsonObject) => boolean): JsonObject | undefined {
  // A Set visits what is added to it, and only once: YAML's aliases can make cycles.
  const seen = new Set([root]);
  for (const value of seen) {
    if (isJsonObject(value) && isWanted(value)) return value;
    if (typeof value === 'object' && value) for (const member of Object.values(value)) seen.add(member);
  }
  return undefined;
}
