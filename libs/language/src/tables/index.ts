export { CellFault, isSingle, parseCell, parseWord, type Bound, type Word } from './cell-syntax.js';
export type { CompiledTable } from './compiled.js';
export { isCsv } from './csv-rows.js';
export { evaluateTable, inputFault, type TableAnswer } from './evaluate.js';
export { HIT_POLICY_MEANINGS } from './hit-policies.js';
export { analysisOfTables } from './report.js';
export { pastedCells, type SheetColumn } from './sheet-cells.js';
export { readsTable, rowsHitBy } from './rows-hit.js';
export { TABLE_DATA, tablesIn } from './rego.js';
