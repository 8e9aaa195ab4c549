import { readFileSync } from 'node:fs';
import { emptyModel, formatDiagnostic, planSources } from '#language';

export const example = (name) => readFileSync(new URL(`../../../../../examples/${name}.yaml`, import.meta.url), 'utf8');

export const plan = (content, model = emptyModel) => planSources(model, [{ path: 'm.yaml', content }]);

export function accepted(result) {
  if (!result.ok) throw new Error(result.diagnostics.map(formatDiagnostic).join('\n'));
  return result;
}

export const publish = (content, model = emptyModel) => accepted(plan(content, model));

/** Each diagnostic of one severity as `CODE line:column`. */
export const brief = ({ diagnostics }, severity = 'error') =>
  diagnostics.filter((one) => one.severity === severity).map(({ code, line, column }) => `${code} ${line}:${column}`);

/** A text in which `»` marks where faults are expected: the text without the marks, and `line:column` of each. */
export function marked(source) {
  const places = source.split('\n').flatMap((line, row) => {
    return [...line.matchAll(/»/g)].map(({ index }, earlier) => `${row + 1}:${index - earlier + 1}`);
  });
  return { text: source.replaceAll('»', ''), places };
}

export function expectFaults(source, codes, severity = 'error', model = emptyModel) {
  const { text, places } = marked(source);
  const result = plan(text, model);
  const expected = codes.split(' ').map((code, index) => `${code} ${places[index]}`);
  expect(brief(result, severity)).toEqual(expected);
  return result;
}
