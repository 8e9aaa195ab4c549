import { closestTo } from '../diagnostic.js';
import { normalKey } from '../format/vocabulary.js';
import type { SourceFile } from '../model/concept.js';
import { parseSea } from '../sea/parse-file.js';
import { decodeSource } from './decode.js';
import { HEADS } from './document.js';
import { isSea } from './read-sources.js';

const BODY_KEYS = ['fields', 'governance', 'expression', 'attributes'];
const TABLE_KEYS = ['table', 'inputs', 'outputs', 'rows'];
/** A request for a decision has the key `entity` too. */
const REQUEST_KEYS = ['record', 'previous', 'context', 'actor', 'checkpoint'];
/** Words close to the other heads, such as `rules` and `metrics`, open many files that are no models. */
const MAIN_HEADS = ['entity', 'governs', 'policy', 'flow', 'instance', 'resource'];
const YAML_KEY = /^([ \t]*(?:- +)?)["']?([^\s"'#:]+)["']?[ \t]*:/gm;
const ROWS_FILE = /(?:^[ \t-]*|[{,]\s*)["']?rows["']?[ \t]*:\s*["']?([^\n"]{1,300}?\.[ct]sv)(?=[\s"',}]|$)/gim;
const JSON_START = /^\s*[[{]/;

/**
 * Tells a model from the other YAML and JSON files of a repository, by its outermost keys. What is in doubt counts
 * as a model, since a model that was passed over for a misspelt key would take its rules with it.
 */
export function looksLikeModel(file: SourceFile): boolean {
  const { text } = decodeSource(file);
  if (text === undefined) return true;
  const keys = (JSON_START.test(text) ? jsonKeys(text) : yamlKeys(text)).map(normalKey);
  if (keys.length === 0 || keys.some((key) => BODY_KEYS.includes(key))) return true;
  if (keys.some((key) => REQUEST_KEYS.includes(key))) return false;
  // Many other files have a key `table`, and so has a request to one.
  const isHead = (key: string): boolean => HEADS.has(key) && key !== 'table';
  if (keys.filter((key) => TABLE_KEYS.includes(key)).length > 2) return true;
  return keys.some(isHead) || closestTo(keys[0] ?? '', MAIN_HEADS) !== undefined;
}

function yamlKeys(text: string): string[] {
  const found = Array.from(text.matchAll(YAML_KEY), ([, margin = '', key = '']) => ({ depth: margin.length, key }));
  const outermost = found.reduce((least, { depth }) => Math.min(least, depth), Infinity);
  return found.filter(({ depth }) => depth === outermost).map(({ key }) => key);
}

function jsonKeys(text: string): string[] {
  try {
    const documents = [JSON.parse(text) as unknown].flat();
    return documents.flatMap((document) => (typeof document === 'object' && document ? Object.keys(document) : []));
  } catch {
    return Array.from(text.matchAll(/\b(\w+)["']?\s*:/g), ([, key = '']) => key);
  }
}

/** The files that SEA text imports, or that hold the rows of tables, relative to the file's own folder. */
export function importedPaths(file: SourceFile): string[] {
  const { text } = decodeSource(file);
  if (!isSea(file)) return Array.from(text?.matchAll(ROWS_FILE) ?? [], ([, path = '']) => path.replace(/\\+/g, '/'));
  const imports = text !== undefined && /\bimport\b/i.test(text) ? parseSea(file.path, text).imports : [];
  return imports
    .map(({ from }) => from.text.replaceAll('\\', '/'))
    .filter((from) => /^\.\.?\/|\.sea$/i.test(from))
    .map((from) => (/\.sea$/i.test(from) ? from : `${from}.sea`));
}
