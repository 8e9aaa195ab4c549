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

const [ATTRIBUTES, TEXT] = [':@', '#text'];

export const childrenOf = (parent: Element | undefined, name: string): Element[] =>
  parent?.children.filter((child) => child.name === name) ?? [];

export const childOf = (parent: Element | undefined, name: string): Element | undefined => childrenOf(parent, name)[0];

/** The root element. DMN has no use for a document type, so none is read, and no entity that it might declare. */
export function parseXml(path: string, xml: string): Element | undefined {
  const lineAt = lineFinder(xml);
  const doctype = xml.search(/<!(?:DOCTYPE|ENTITY)/i);
  if (doctype >= 0) throw usageError(`${path}:${lineAt(doctype)}: A DMN file may not declare a DOCTYPE or entities.`);
  const elementsOf = (nodes: readonly Parsed[]): Element[] =>
    nodes.flatMap((node) => {
      const name = Object.keys(node).find((key) => key !== ATTRIBUTES && key !== TEXT);
      if (name === undefined) return [];
      const content = node[name] as Parsed[];
      const place = node[XMLParser.getMetaDataSymbol() as symbol] as { startIndex?: number } | undefined;
      return {
        name,
        attributes: (node[ATTRIBUTES] ?? {}) as Element['attributes'],
        children: elementsOf(content),
        text: content
          .map((part) => (typeof part[TEXT] === 'string' ? part[TEXT] : ''))
          .join('')
          .trim(),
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
      htmlEntities: true,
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
