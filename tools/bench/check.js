// `bylaw check` from start to exit, analysis included: on the examples, and on 10,000 rules in two arrangements.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { median, timings } from './support/statistics.js';

const RULES = 10_000;
const fromRoot = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));

const CONDITIONS = [
  (n) => `amount > ${1000 + n} and amount <= ${1001 + n} and region == 'r${n % 5}'`,
  (n) => `code == 'c${n}' and note is null`,
  (n) => `quantity in [${n}, ${n + RULES}] and (urgent or region != 'r0')`,
  (n) => `code == 'd${n}' and amount * quantity > ${n}`,
];

function entityOf(name, first, count) {
  const rules = Array.from({ length: count }, (_, index) => first + index).map(
    (n) => `    - id: rule-${n}
      scope: action
      trigger: before_commit
      when: ${CONDITIONS[n % CONDITIONS.length](n)}
      outcome: ${n % 3 === 0 ? 'warn' : 'block'}
      message: Rule ${n} objects.
`,
  );
  return `entity: ${name}
owner: bench
classification: internal
fields:
  amount: { type: decimal, required: true }
  quantity: integer
  region: { type: select, options: [r0, r1, r2, r3, r4] }
  code: text
  note: text
  urgent: boolean
  status: workflow_state
workflow: { initial: draft, transitions: { draft: [open], open: [closed] } }
governance:
  rules:
${rules.join('')}`;
}

async function secondsToCheck(path, runs) {
  const check = () => execFileSync(process.execPath, [fromRoot('apps/cli/bin/bylaw.js'), 'check', path]);
  return median(await timings(runs, check)) / 1000;
}

export async function measure() {
  const figures = [
    { name: 'check: the examples', value: await secondsToCheck(fromRoot('examples'), 9), unit: 's', atMost: 0.5 },
  ];
  for (const entities of [100, 1]) {
    const folder = mkdtempSync(join(tmpdir(), 'bylaw-bench-'));
    const each = RULES / entities;
    try {
      for (let index = 0; index < entities; index++) {
        writeFileSync(join(folder, `entity${index}.yaml`), entityOf(`entity${index}`, index * each, each));
      }
      const name = `check: 10,000 rules, ${each} in each entity`;
      figures.push({ name, value: await secondsToCheck(folder, 3), unit: 's', atMost: 5 });
    } finally {
      rmSync(folder, { recursive: true });
    }
  }
  return figures;
}
