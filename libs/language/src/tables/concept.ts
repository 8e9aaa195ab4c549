import { Site, type Fault } from '../checking/site.js';
import type { Concept, Concepts } from '../model/concept.js';
import { definitionOf } from '../model/definition.js';
import type { TableProgram } from '../program/program.js';
import { compileTable } from './compile.js';
import type { CompiledTable } from './compiled.js';
import { readTable, type Table } from './table.js';

interface CheckedTable {
  readonly table: Table;
  readonly compiled: CompiledTable;
  readonly faults: readonly Fault[];
}

const known = new WeakMap<Concept, CheckedTable>();

/** A table depends on no other concept, so it is read and indexed once, however many rules call it. */
export function checkedTableOf(concept: Concept | undefined): CheckedTable | undefined {
  const typed = concept?.type === 'Table' ? definitionOf(concept) : undefined;
  if (!concept || typed?.type !== 'Table') return undefined;
  let checked = known.get(concept);
  if (!checked) {
    const site = new Site();
    const table = readTable(typed.body, site);
    known.set(concept, (checked = { table, compiled: compileTable(concept.name, table), faults: site.notes.faults }));
  }
  return checked;
}

export function lowerTable(concept: Concept, site: Site): TableProgram | undefined {
  const checked = checkedTableOf(concept);
  site.notes.faults.push(...(checked?.faults ?? []));
  return checked && { kind: 'table', name: concept.name, rules: [], table: checked.compiled };
}

export function tableIn(concepts: Concepts, name: string): CompiledTable | undefined {
  return checkedTableOf(concepts.get(name))?.compiled;
}
