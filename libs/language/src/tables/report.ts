import type { Diagnostic } from '../diagnostic.js';
import { listed } from '../english.js';
import type { JsonObject } from '../json.js';
import type { Concepts, DocumentPath, Draft } from '../model/concept.js';
import { analyseTable, type TableInsight } from './analysis.js';
import type { CompiledTable } from './compiled.js';
import { checkedTableOf } from './concept.js';
import { evaluateTable } from './evaluate.js';

type Wording = Pick<Diagnostic, 'code' | 'message' | 'suggestion'>;

/** What the analysis finds in the tables that the drafts name, as warnings at their rows. */
export function analysisOfTables(concepts: Concepts, drafts: readonly Draft[]): Diagnostic[] {
  const diagnostics: Diagnostic[] = [];
  for (const draft of drafts) {
    const checked = draft.type === 'Table' ? checkedTableOf(concepts.get(draft.name)) : undefined;
    if (!checked) continue;
    const at = (...path: DocumentPath) => ({ ...draft.locate(path), field: [draft.name, ...path].join('.') });
    const { insights, isComplete } = analyseTable(checked.table);
    for (const insight of insights) {
      diagnostics.push({
        severity: 'warning',
        ...wordingOf(insight, checked.compiled),
        ...('row' in insight ? at('rows', insight.row) : at()),
        ...('inputs' in insight && { example: { table: draft.name, inputs: insight.inputs } }),
      });
    }
    const message = `The analysis of "${draft.name}" reached its limits. What it reports is proven, but there may be more to find.`;
    if (!isComplete) diagnostics.push({ severity: 'info', code: 'ANALYSIS_INCOMPLETE', message, ...at() });
  }
  return diagnostics;
}

const described = (inputs: JsonObject): string =>
  listed(Object.entries(inputs).map(([name, value]) => `${name} is ${JSON.stringify(value)}`));

function wordingOf(insight: TableInsight, table: CompiledTable): Wording {
  const name = `"${table.term.name}"`;
  switch (insight.kind) {
    case 'gap':
      return {
        code: 'TABLE_GAP',
        message: `No row of ${name} matches where ${described(insight.inputs)}, so its result is unknown there.`,
        suggestion: 'Add a row, give the outputs a default, or give the inputs their options.',
      };
    case 'overlap':
      return {
        code: 'TABLE_OVERLAP',
        message: `Rows ${insight.other + 1} and ${insight.row + 1} of ${name} both match where ${described(insight.inputs)}, so its result is unknown there.`,
        suggestion: 'Narrow one of them, or choose another hit policy.',
      };
    case 'shadowed':
      return {
        code: 'TABLE_ROW_NEVER_WINS',
        message: `Row ${insight.row + 1} of ${name} can never win. Where ${described(insight.inputs)} it matches, but row ${evaluateTable(table, insight.inputs).rows.join()} wins.`,
        suggestion: 'Give it precedence, narrow the rows that beat it, or remove it.',
      };
    case 'impossible':
      return {
        code: 'TABLE_ROW_NEVER_WINS',
        message: `Row ${insight.row + 1} of ${name} can never win: no valid input matches it.`,
        suggestion: 'Correct its cells, or remove it.',
      };
  }
}
