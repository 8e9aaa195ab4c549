import { fileOf, wantedBy } from './plan.js';

const wanted = (flags) => wantedBy({ examples: true, diagrams: true, ...flags }, { inside: undefined }, undefined);

test('types and formats are chosen in any spelling, and each once', () => {
  const files = wanted({ type: ['API_Reference', 'api-reference'], format: ['md', 'ALL'] }).map(fileOf);
  expect(files).toEqual(['API_REFERENCE.md', 'API_REFERENCE.html', 'API_REFERENCE.pdf']);
});

test.each([
  [{ format: ['all', 'word'] }, '--format takes markdown, html, pdf, not "word".'],
  [{ theme: 'all' }, '--theme takes light, dark, print, not "all".'],
  [{ template: 'mine' }, 'Name the --type'],
])('%j is refused', (flags, message) => {
  expect(() => wanted(flags)).toThrow(message);
});
