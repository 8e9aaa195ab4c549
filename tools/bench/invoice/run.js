// `node tools/bench/invoice/run.js <model> <released build>`: whole decisions over HTTP on long invoices, by this
// build and by an earlier one. The model is a port of EN 16931 whose entity `invoice` accepts `invoiceOf`.
import { strictEqual } from 'node:assert';
import { randomUUID } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { withServer } from '../support/server.js';
import { interleaved, median, timings } from '../support/statistics.js';
import { invoiceOf } from './record.js';

const { values, positionals } = parseArgs({
  options: { lines: { type: 'string', default: '200' } },
  allowPositionals: true,
});
const [modelPath, releasedFolder] = positionals;
const lines = Number(values.lines);
if (!releasedFolder || !Number.isInteger(lines) || lines < 1) {
  console.error('Usage: node tools/bench/invoice/run.js <model file> <folder of a released build> [--lines 200]');
  process.exit(2);
}

const files = [{ path: basename(modelPath), content: readFileSync(modelPath, 'utf8') }];
const released = [process.execPath, resolve(releasedFolder, 'apps/cli/bin/bylaw.js'), 'serve'];

async function post({ url, token }, path, body) {
  const headers = {
    authorization: `Bearer ${token}`,
    'content-type': 'application/json',
    'x-idempotency-key': randomUUID(),
  };
  const response = await fetch(`${url}/api/v1/${path}`, { method: 'POST', headers, body });
  const answer = await response.json();
  if (!response.ok) throw new Error(`${path} gave ${response.status}: ${answer.error.message}`);
  return answer.data.attributes;
}

/** The median milliseconds of `times` decisions. */
function deciding(server, engine, count, times) {
  const body = JSON.stringify({ entity: 'invoice', action: 'create', record: invoiceOf(count) });
  const decide = async () => {
    const answer = await post(server, 'decisions', body);
    strictEqual(`${answer.outcome} on ${answer.engine}`, `allow on ${engine}`, answer.findings[0]?.message);
  };
  return async () => median(await timings(times, decide));
}

function report(name, value, unit, isMet) {
  const verdict = isMet === undefined ? '' : isMet ? 'met' : 'MISSED';
  console.log(`${name.padEnd(64)}${value.toFixed(1).padStart(9)} ${unit.padEnd(6)}${verdict}`.trimEnd());
}

async function compare(engine, ours, theirs) {
  for (const server of [ours, theirs]) await post(server, 'changes', JSON.stringify({ files }));
  const rounds = await interleaved({
    before: deciding(theirs, engine, lines, 1),
    short: deciding(ours, engine, lines, 9),
    long: deciding(ours, engine, 10 * lines, 3),
  });
  const [before, short, long] = [rounds.before, rounds.short, rounds.long].map(median);
  report(`${engine}, ${lines} lines, released`, before, 'ms');
  report(`${engine}, ${lines} lines`, short, 'ms');
  report(`${engine}, ${10 * lines} lines`, long, 'ms');
  report(`${engine}, as fast as released (at least 10)`, before / short, 'times', before / short >= 10);
  report(`${engine}, as long for ten times the lines (at most 12)`, long / short, 'times', long / short <= 12);
}

for (const engine of ['builtin', 'opa-wasm']) {
  const settings = { BYLAW_ENGINE: engine };
  await withServer(settings, (ours) =>
    withServer(settings, (theirs) => compare(engine, ours, theirs), undefined, released),
  );
}
