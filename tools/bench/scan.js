// `bylaw scan` from start to exit, on a million rows of 21 columns under 50 rules. BYLAW_BENCH_ROWS sets another number.
import { execFile } from 'node:child_process';
import { appendFileSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { fiftyRequests, fiftyRules } from './workloads/index.js';

const ROWS = Number(process.env.BYLAW_BENCH_ROWS ?? 1_000_000);
const BYLAW = fileURLToPath(new URL('../../apps/cli/bin/bylaw.js', import.meta.url));
const REPORT_PEAK =
  'data:text/javascript,process.on("exit", () => console.error(`peak ${process.resourceUsage().maxRSS}`))';

const model = fiftyRules('item');
const records = fiftyRequests(() => 'item').map(({ record }) => record);
const quoted = (cells) => cells.map((cell) => `"${cell}"`).join(';');

const FORMATS = [
  { name: 'CSV', file: 'rows.csv', header: `${Object.keys(records[0])}\n`, line: (row) => `${Object.values(row)}\n` },
  {
    name: 'CSV, every cell quoted',
    file: 'rows.csv',
    header: `${quoted(Object.keys(records[0]))}\r\n`,
    line: (row) => `${quoted(Object.values(row))}\r\n`,
  },
  { name: 'JSON Lines', file: 'rows.jsonl', header: '', line: (row) => `${JSON.stringify(row)}\n` },
];

/** Counted apart from Bylaw, so that a scan which skips work cannot pass. */
const failingShare =
  records.filter(({ status, ...numbers }) =>
    Object.values(numbers).some((value, index) => status === 'open' && value > 1000 + 10 * index),
  ).length / records.length;

async function scan(folder, { file, header, line }, rows) {
  const path = join(folder, file);
  const block = records.map(line).join('');
  writeFileSync(path, header);
  for (let written = 0; written < rows; written += records.length) appendFileSync(path, block);

  const args = ['--import', REPORT_PEAK, BYLAW, 'scan', join(folder, 'item.json'), '--from', path, '--json'];
  const started = performance.now();
  const [stdout, stderr] = await new Promise((resolve) => {
    execFile(process.execPath, args, (_, ...output) => resolve(output));
  });
  const seconds = (performance.now() - started) / 1000;
  const result = JSON.parse(stdout);
  if (result.records !== rows || result.failing !== Math.round(rows * failingShare)) {
    throw new Error(`The scan went wrong: ${stdout.slice(0, 200)}${stderr}`);
  }
  return { seconds, megabytes: Number(/^peak (\d+)/m.exec(stderr)[1]) / 1024 };
}

export async function measure() {
  const folder = mkdtempSync(join(tmpdir(), 'bylaw-bench-'));
  try {
    writeFileSync(join(folder, 'item.json'), JSON.stringify(model));
    const figures = [{ name: 'scan: rows', value: ROWS, unit: 'rows' }];
    for (const format of FORMATS) {
      const fifth = await scan(folder, format, ROWS / 5);
      const { seconds, megabytes } = await scan(folder, format, ROWS);
      figures.push(
        { name: `scan: ${format.name}`, value: seconds, unit: 's', atMost: 30 },
        { name: `scan: ${format.name}, peak memory`, value: megabytes, unit: 'MB', atMost: 300 },
        { name: `scan: ${format.name}, peak at a fifth`, value: fifth.megabytes, unit: 'MB' },
      );
    }
    return figures;
  } finally {
    rmSync(folder, { recursive: true });
  }
}
