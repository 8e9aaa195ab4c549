import { invalid, notFound, type ResultOf, type routes } from '#contracts';
import { didYouMean, evaluateTable, inputFault, type CompiledTable, type JsonObject } from '#language';
import { perVersion, type Rulebook } from '../../model/domain/rulebook.js';

export type TableEvaluation = ResultOf<typeof routes.evaluateTable>['attributes'];

export interface TableQuestion {
  readonly table: string;
  readonly inputs: JsonObject;
}

const tablesOf = perVersion(
  ({ programs }) => new Map(programs.flatMap((one) => (one.kind === 'table' ? [[one.name, one.table] as const] : []))),
);

export function tableNamed(book: Rulebook, name: string): CompiledTable {
  const table = tablesOf(book).get(name);
  if (!table) throw notFound('table', name, didYouMean(name, tablesOf(book).keys()));
  return table;
}

export function answerOfTable(book: Rulebook, { table: name, inputs }: TableQuestion): TableEvaluation {
  const table = tableNamed(book, name);
  const fault = inputFault(table, inputs);
  if (fault) throw invalid(`inputs.${fault.input}`, 'INVALID_INPUT', fault.message);
  return { ...evaluateTable(table, inputs), semanticVersion: book.semanticVersion };
}
