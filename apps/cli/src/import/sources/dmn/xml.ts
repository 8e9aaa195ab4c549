import { XMLParser } from 'fast-xml-parser';
import { SyntaxValidator } from 'fast-xml-validator';
import { usageError } from '../../../failure.js';

/** An element, without namespace prefixes. */
export interface Element {
  readonly name: string;
  readonly attributes: Readonly<Record<string, string | undefined>>;
  readonly children: readonly Element[];
  readonly text: string;
  readonly line: number;
}

type Parsed = Readonly<Record<string | symbol, unknown>>;

const [ATTRIBUTES, TEXT, CDATA] = [':@', '#text', '#cdata'];
const ENTITIES = new Map(Object.entries({ lt: '<', gt: '>', amp: '&', quot: '"', apos: "'" }));

/** The parser's own expansion of entities is off. XML itself has five, and characters by their number. */
const decoded = (text: string): string =>
  text.replace(/&(?:#(\d+|x[\da-f]+)|(\w+));/gi, (whole, code?: string, name: string = '') =>
    code ? String.fromCodePoint(Number(`0${code}`)) : (ENTITIES.get(name) ?? whole),
  );

function textOf(node: Parsed): string {
  if (typeof node[TEXT] === 'string') return decoded(node[TEXT]);
  const [literal] = (node[CDATA] ?? []) as Parsed[];
  return typeof literal?.[TEXT] === 'string' ? literal[TEXT] : '';
}

export const childrenOf = (parent: Element | undefined, name: string): Element[] =>
  parent?.children.filter((child) => child.name === name) ?? [];

export const childOf = (parent: Element | undefined, name: string): Element | undefined => childrenOf(parent, name)[0];

/** The text, where the declaration names an encoding that model files may not have. Else the bytes as they are. */
export function inDeclaredEncoding(bytes: Uint8Array): string | Uint8Array {
  const head = String.fromCharCode(...bytes.subarray(0, 200));
  const label = /^<\?xml[^>]*encoding=["']([\w-]+)/.exec(head)?.[1];
  if (label === undefined || /^(?:utf|iso-8859-1$|latin1|windows-1252|cp1252|us-ascii)/i.test(label)) return bytes;
  try {
    return new TextDecoder(label, { fatal: true }).decode(bytes);
  } catch {
    throw usageError(`The file cannot be read as ${label}, which it declares. Save it as UTF-8.`);
  }
}

/** The root element. DMN has no use for a document type, so none is read, and no entity that it might declare. */
export function parseXml(path: string, xml: string): Element | undefined {
  const lineAt = lineFinder(xml);
  const doctype = xml.search(/<!(?:DOCTYPE|ENTITY)/i);
  if (doctype >= 0) throw usageError(`${path}:${lineAt(doctype)}: A DMN file may not declare a DOCTYPE or entities.`);
  const elementsOf = (nodes: readonly Parsed[]): Element[] =>
    nodes.flatMap((node) => {
      const name = Object.keys(node).find((key) => ![ATTRIBUTES, TEXT, CDATA].includes(key));
      if (name === undefined) return [];
      const content = node[name] as Parsed[];
      const place = node[XMLParser.getMetaDataSymbol() as symbol] as { startIndex?: number } | undefined;
      const attributes = Object.entries((node[ATTRIBUTES] ?? {}) as Record<string, string>);
      return {
        name,
        attributes: Object.fromEntries(attributes.map(([key, value]) => [key, decoded(value)])),
        children: elementsOf(content),
        text: content.map(textOf).join('').trim(),
        line: lineAt(place?.startIndex ?? 0),
      };
    });
  try {
    SyntaxValidator.validate(xml);
    const parser = new XMLParser({
      preserveOrder: true,
      captureMetaData: true,
      ignoreAttributes: false,
      attributeNamePrefix: '',
      removeNSPrefix: true,
      ignorePiTags: true,
      ignoreDeclaration: true,
      parseTagValue: false,
      trimValues: false,
      processEntities: false,
      cdataPropName: CDATA,
    });
    return elementsOf(parser.parse(xml) as Parsed[])[0];
  } catch (cause) {
    if (!(cause instanceof Error)) throw cause;
    const line = 'line' in cause && typeof cause.line === 'number' ? `:${cause.line}` : '';
    throw usageError(`${path}${line}: This is not well-formed XML. ${cause.message}`);
  }
}

/** Elements are met nearly in the order of the text, so it walks from the last place asked. */
function lineFinder(text: string): (offset: number) => number {
  let [at, line] = [0, 1];
  return (offset) => {
    while (at < offset) if (text[at++] === '\n') line++;
    while (at > offset) if (text[--at] === '\n') line--;
    return line;
  };
}
