// Writes the figures of `npm run -s bench -- --json` into docs/benchmarks.md: `npm run docs:performance -- <file>`.
// The table of an area that the file lacks stays as it is. A figure that `standsIn` another page is left out.
import { readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { format, resolveConfig } from 'prettier';

const PAGE = fileURLToPath(new URL('../../docs/benchmarks.md', import.meta.url));

function rowOf({ name, value, unit, atLeast, atMost, met }) {
  const amount = (number) =>
    `${number.toLocaleString('en', { maximumFractionDigits: 4 })} ${unit === 'ratio' ? '' : unit}`.trim();
  const target = atLeast === undefined ? `at most ${amount(atMost ?? 0)}` : `at least ${amount(atLeast)}`;
  return `| ${name} | ${amount(value)} | ${met === undefined ? '' : `${target}: ${met ? 'met' : '**missed**'}`} |`;
}

function tableOf(figures) {
  return ['| Figure | Measured | Target |', '| --- | --: | --- |', ...figures.map(rowOf)].join('\n');
}

function fill(page, name, content) {
  const [opening, closing] = [`<!-- ${name} -->`, `<!-- /${name} -->`];
  const [start, end] = [page.indexOf(opening), page.indexOf(closing)];
  if (start < 0 || end < start) throw new Error(`docs/benchmarks.md has no place for "${name}".`);
  return `${page.slice(0, start)}${opening}\n\n${content}\n\n${page.slice(end)}`;
}

const { machine, figures } = JSON.parse(readFileSync(process.argv[2] ?? process.stdin.fd, 'utf8'));
let page = readFileSync(PAGE, 'utf8');
for (const area of new Set(figures.map((figure) => figure.area))) {
  const table = tableOf(figures.filter((figure) => figure.area === area && !figure.standsIn));
  page = fill(page, area, `${table}\n\nMeasured on ${machine}.`);
}
writeFileSync(PAGE, await format(page, { ...(await resolveConfig(PAGE)), filepath: PAGE }));
