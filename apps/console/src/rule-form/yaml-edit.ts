import { Document, isCollection, isMap, isNode, isPair, isScalar, Lexer, parseAllDocuments, visit } from 'yaml';
import type { YAMLMap, YAMLSeq } from 'yaml';
import { canonicalJson, isJsonArray, isJsonObject, ownValue, type Json } from '#language';

/** The number of a document in the file, and then keys of the format and positions in lists. */
export type Path = readonly (string | number)[];

interface Splice {
  readonly from: number;
  readonly to: number;
  readonly insert: string;
}

export class NeedsTextError extends Error {
  constructor() {
    super('This can be changed only in the text, where other parts may share it. Nothing was changed.');
  }
}

function parse(text: string): { nodes: unknown[]; values: Json[] } | undefined {
  const documents = [...parseAllDocuments(text, { merge: true, keepSourceTokens: true })];
  if (documents.some(({ errors }) => errors.length > 0)) return undefined;
  try {
    return { nodes: documents.map(({ contents }) => contents), values: documents.map((one) => one.toJS() as Json) };
  } catch {
    // An alias without its anchor.
    return undefined;
  }
}

/** Undefined for text that is not YAML. */
export const readDocuments = (text: string): Json[] | undefined => parse(text)?.values;

/** The format's keys may be written in any case. */
function spelt(parent: Json | undefined, step: string | number): string | number {
  return (isJsonObject(parent) && Object.keys(parent).find((key) => key.toLowerCase() === step)) || step;
}

export function getIn(root: Json | undefined, ...path: Path): Json | undefined {
  return path.reduce<Json | undefined>((parent, step) => {
    if (typeof step === 'number') return isJsonArray(parent) ? parent[step] : undefined;
    return isJsonObject(parent) ? ownValue(parent, String(spelt(parent, step))) : undefined;
  }, root);
}

function withIn(parent: Json | undefined, [step, ...rest]: Path, value: Json | undefined): Json | undefined {
  if (step === undefined) return value;
  const child = withIn(getIn(parent, step), rest, value);
  if (typeof step === 'number')
    return (isJsonArray(parent) ? parent : []).toSpliced(step, 1, ...(child === undefined ? [] : [child]));
  const key = spelt(parent, step);
  const { [key]: _old, ...others } = isJsonObject(parent) ? parent : {};
  return child === undefined ? others : { ...others, [key]: child };
}

/**
 * The text with one value set, or removed by `undefined`. Only that value's own characters are rewritten, so layout,
 * comments and the spelling of numbers stay. The result is read back, and refused unless nothing else differs.
 */
export function setIn(text: string, path: Path, value: Json | undefined): string {
  const before = parse(text);
  if (!before) throw new NeedsTextError();
  if (canonicalJson(getIn(before.values, ...path)) === canonicalJson(value)) return text;
  const wanted = withIn(before.values, path, value);
  const [document = 0, ...steps] = path;
  const splice = spliceIn(text, before.nodes[Number(document)], steps, getIn(wanted, document));
  const edited = splice && keepingComments(text, splice);
  if (edited === undefined || canonicalJson(readDocuments(edited)) !== canonicalJson(wanted))
    throw new NeedsTextError();
  return edited;
}

/** Undefined where the collection has to be written anew by its parent: it is an alias, is empty, or would be. */
function spliceIn(text: string, node: unknown, [step, ...rest]: Path, whole: Json | undefined): Splice | undefined {
  if (step === undefined || !isCollection(node) || node.items.length === 0) return undefined;
  if (isMap(node) !== (typeof step === 'string')) return undefined;
  const keys = isMap(node) ? node.items.map(({ key }) => (isScalar(key) ? String(key.value) : '')) : [];
  const index = isMap(node) ? keys.findIndex((key) => key.toLowerCase() === step) : Number(step);
  const item = node.items[index];
  const wanted = getIn(whole, step);
  const isRemoval = wanted === undefined || (isJsonArray(whole) && whole.length < node.items.length);
  if (isRemoval) return item !== undefined && node.items.length > 1 ? removal(text, node, index) : undefined;

  const entry = isMap(node) ? { [keys[index] ?? step]: wanted } : [wanted];
  const indent = ' '.repeat(columnOf(text, startOf(text, node, 0)));
  const written = node.flow ? render(entry, true).slice(1, -1) : render(entry, false).replaceAll('\n', `\n${indent}`);
  if (item === undefined) {
    const end = endOf(text, node.items.at(-1));
    const at = node.flow ? end : lineEnd(text, end);
    return { from: at, to: at, insert: node.flow ? `, ${written}` : `\n${indent}${written}` };
  }
  const inner = spliceIn(text, isPair(item) ? item.value : item, rest, wanted);
  return inner ?? { from: startOf(text, node, index), to: endOf(text, item), insert: written };
}

function removal(text: string, node: YAMLMap | YAMLSeq, index: number): Splice {
  const [from, to] = [startOf(text, node, index), endOf(text, node.items[index])];
  const lineStart = from - columnOf(text, from);
  if (!node.flow && text.slice(lineStart, from).trim() === '')
    return { from: lineStart, to: lineEnd(text, to) + 1, insert: '' };
  return index + 1 < node.items.length
    ? { from, to: startOf(text, node, index + 1), insert: '' }
    : { from: endOf(text, node.items[index - 1]), to, insert: '' };
}

function render(value: Json, flow: boolean): string {
  const document = new Document(value, { aliasDuplicateObjects: false, flow });
  visit(document, {
    Seq: (_, list, parents) => {
      if (parents.length > 1 && list.items.every(isScalar)) list.flow = true;
    },
    Scalar: (_, scalar) => {
      if (typeof scalar.value === 'string' && scalar.value.includes('\n')) scalar.type = 'QUOTE_DOUBLE';
    },
  });
  const options = { lineWidth: 0, flowCollectionPadding: false, doubleQuotedMinMultiLineLength: Infinity };
  return document.toString(options).slice(0, -1);
}

/** Comments from the replaced characters move to the lines above. */
function keepingComments(text: string, { from, to, insert }: Splice): string {
  const lineStart = from - columnOf(text, from);
  const indent = /^ */.exec(text.slice(lineStart))?.[0] ?? '';
  const comments = commentsIn(text).filter(({ offset }) => offset >= from && offset < to);
  const moved = comments.map(({ source }) => `${indent}${source}\n`).join('');
  return text.slice(0, lineStart) + moved + text.slice(lineStart, from) + insert + text.slice(to);
}

function commentsIn(text: string): { offset: number; source: string }[] {
  const comments = [];
  let [offset, isScalarText] = [0, false];
  for (const source of new Lexer().lex(text)) {
    if (!isScalarText && source.startsWith('#')) comments.push({ offset, source });
    // The lexer also gives marks that are not in the text. One announces a scalar.
    if (isScalarText || !['\x02', '\x18', '\x1f'].includes(source)) offset += source.length;
    isScalarText = !isScalarText && source === '\x1f';
  }
  return comments;
}

/** Where a pair's key stands, or an item with its dash. */
function startOf(text: string, node: YAMLMap | YAMLSeq, index: number): number {
  if (node.srcToken?.type === 'block-seq')
    return node.srcToken.items[index]?.start.find(({ type }) => type === 'seq-item-ind')?.offset ?? text.length;
  const item = node.items[index];
  const first = isPair(item) ? item.key : item;
  return (isNode(first) ? first.range?.[0] : undefined) ?? text.length;
}

/** After the last character of a value, and before any comment or blank line. */
function endOf(text: string, item: unknown): number {
  if (isPair(item)) return endOf(text, item.value ?? item.key);
  if (isCollection(item) && !item.flow) return endOf(text, item.items.at(-1));
  return text.slice(0, isNode(item) ? item.range?.[1] : undefined).trimEnd().length;
}

const columnOf = (text: string, offset: number): number => offset - text.slice(0, offset).lastIndexOf('\n') - 1;
const lineEnd = (text: string, offset: number): number => `${text}\n`.indexOf('\n', offset);
