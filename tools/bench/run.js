// `npm run bench -- [--json] [--all | <area>...]`. Without an area, it runs the comparisons with other engines.
//
// An area is a file in this folder that exports `async function measure()`. That gives a list of figures,
// `{ name, value, unit, atLeast?, atMost? }`, and reports its progress on standard error. Each area runs in a
// process of its own, so that none inherits another's heap or optimised code, and one that fails loses only its figures.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { cpus, totalmem } from 'node:os';
import { parseArgs } from 'node:util';
import { prepare } from '../workspace/prepare.js';
import { printed } from './support/statistics.js';

const COMPARISONS = ['engines', 'http', 'large-model'];
const AREAS = readdirSync(new URL('.', import.meta.url))
  .filter((name) => name.endsWith('.js') && name !== 'run.js')
  .map((name) => name.slice(0, -'.js'.length));

async function measure(area) {
  console.error(`Measuring ${area}...`);
  const child = fork(new URL('support/measure.js', import.meta.url), [area], {
    execArgv: ['--expose-gc'],
    stdio: ['ignore', process.stderr, process.stderr, 'ipc'],
  });
  let figures;
  child.on('message', (message) => (figures = message));
  const [code] = await once(child, 'close');
  if (code !== 0 || !figures) return undefined;
  return figures.map((figure) => ({ area, ...figure, value: printed(figure.value), met: meets(figure) }));
}

function meets({ value, atLeast, atMost }) {
  if (atLeast === undefined && atMost === undefined) return undefined;
  return value >= (atLeast ?? -Infinity) && value <= (atMost ?? Infinity);
}

function lineOf({ area, name, value, unit, atLeast, atMost, met }) {
  const target = atLeast === undefined ? `at most ${atMost}` : `at least ${atLeast}`;
  const verdict = met === undefined ? '' : `${met ? 'met' : 'MISSED'}: ${target}`;
  return `${area.padEnd(14)}${name.padEnd(56)}${String(value).padStart(10)} ${unit.padEnd(12)}${verdict}`.trimEnd();
}

const { values, positionals } = parseArgs({
  options: { json: { type: 'boolean' }, all: { type: 'boolean' } },
  allowPositionals: true,
});
const chosen = values.all ? AREAS : positionals.length > 0 ? positionals : COMPARISONS;
const unknown = chosen.find((area) => !AREAS.includes(area));
if (unknown) {
  console.error(`There is no benchmark "${unknown}". Choose from: ${AREAS.join(', ')}.`);
  process.exit(2);
}
if (!(await prepare())) process.exit(1);

const [figures, failed, seconds] = [[], [], {}];
for (const area of chosen) {
  const started = performance.now();
  const measured = await measure(area);
  seconds[area] = Math.round((performance.now() - started) / 1000);
  console.error(`${area} ${measured ? 'took' : 'FAILED after'} ${seconds[area]} s.`);
  if (measured) figures.push(...measured);
  else failed.push(area);
}
const machine = `${cpus().length} x ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GiB, Node ${process.versions.node}`;
const ratios = Object.fromEntries(
  figures.filter(({ unit }) => unit === 'ratio').map(({ name, value }) => [name, value]),
);
console.log(
  values.json
    ? JSON.stringify({ machine, ratios, figures, seconds, failed }, null, 2)
    : [machine, ...figures.map(lineOf)].join('\n'),
);
if (failed.length > 0) process.exitCode = 1;
