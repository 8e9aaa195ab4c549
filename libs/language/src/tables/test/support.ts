import { emptyModel, evaluateTable, planSources } from '#language';
import { accepted } from '../../model/test/support.js';

export const planOf = (documents, model = emptyModel, more = []) =>
  planSources(model, [{ path: 'model/m.json', content: JSON.stringify(documents) }, ...more]);

export const limits = (rows, more = {}) => ({
  table: 'limits',
  inputs: { grade: 'integer', region: 'text' },
  outputs: { limit: 'decimal' },
  rows,
  ...more,
});

export const LIMITS = limits([
  ['< 5', '-', 100],
  ['>= 5', 'EU, UK', 500],
  ['>= 5', 'not(EU, UK)', 300],
]);

export function asking(definition) {
  const { table } = accepted(planOf(definition)).model.program(definition.table);
  return (inputs) => evaluateTable(table, inputs);
}

export const errorsOf = ({ diagnostics }) =>
  diagnostics.filter(({ severity }) => severity === 'error').map(({ code, message }) => `${code} ${message}`);
