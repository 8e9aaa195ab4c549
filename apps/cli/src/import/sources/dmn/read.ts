import { counted, decodeSource, type Diagnostic } from '#language';
import { usageError } from '../../../failure.js';
import { faultyFiles } from '../../../shared/diagnostics.js';
import { readBytes } from '../../../shared/model-files.js';
import { Names } from '../../names.js';
import type { ReadSource } from '../../source.js';
import { DecisionTable, type NamedTable } from './decision-table.js';
import { ItemDefinitions } from './item-definitions.js';
import { childOf, inDeclaredEncoding, parseXml, type Element } from './xml.js';

const LOGIC = ['decision', 'businessKnowledgeModel'];
const MOST_FAULTS = 100;

export const readDmn: ReadSource = async (path, options) => {
  const file = { path, content: await readBytes(path) };
  const { text, diagnostics } = decodeSource({ path, content: inDeclaredEncoding(file.content) });
  if (text === undefined) throw faultyFiles(diagnostics, [file], 'The file cannot be read.');
  const root = parseXml(path, text.trimStart());
  if (root?.name !== 'definitions') throw usageError(`${path} is not DMN: its root element is not "definitions".`);

  const owners = root.children.filter(({ name }) => LOGIC.includes(name));
  const all = owners.flatMap((owner) => tablesIn(owner, owner));
  const unknown = options.table?.find((wanted) => !all.some(({ name }) => name === wanted));
  if (unknown !== undefined) throw usageError(`${path} has no decision table "${unknown}".`);
  const variables = new Map(
    root.children.map((element) => [element.attributes.name, childOf(element, 'variable')?.attributes.typeRef]),
  );
  const [items, names] = [new ItemDefinitions(root), new Names()];
  const faults: Diagnostic[] = [];
  const documents = all
    .filter(({ name }) => options.table?.includes(name) ?? true)
    .map((source) =>
      new DecisionTable({ ...source, name: names.claim(source.name) }, items, variables, ({ line }, place, why) => {
        const message = `"${source.name}", ${place}: ${why}`;
        faults.push({ severity: 'error', code: 'UNSUPPORTED_DMN', message, file: path, line, column: 1 });
      }).document(),
    );
  if (faults.length > 0) {
    const message = `${counted(faults.length, 'part')} cannot be imported. --table chooses the tables that can.`;
    throw faultyFiles(faults.slice(0, MOST_FAULTS), [file], message);
  }
  const isTable = (owner: Element): boolean =>
    childOf(childOf(owner, 'encapsulatedLogic') ?? owner, 'decisionTable') !== undefined;
  const notes = owners
    .filter((owner) => !options.table && !isTable(owner))
    .map((owner) => `"${nameOf(owner)}" in line ${owner.line} is not a decision table, and its FEEL is left out.`);
  return { documents, notes };
};

function nameOf(owner: Element): string {
  const { name = childOf(owner, 'variable')?.attributes.name, id = 'table' } = owner.attributes;
  return (name ?? id).replace(/\s+/g, ' ').trim();
}

/** A table inside a context is named by its entry. */
function tablesIn(element: Element, owner: Element): NamedTable[] {
  if (element.name === 'decisionTable') return [{ name: nameOf(owner), owner, table: element }];
  const isNamed = element.name === 'contextEntry' && childOf(element, 'variable') !== undefined;
  return element.children.flatMap((child) => tablesIn(child, isNamed ? element : owner));
}
