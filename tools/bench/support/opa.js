import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { judge, Rulebook } from '#evaluator/judging';
import { regoEntrypoint, regoOf, regoQuery } from '#language';
import { freePort } from '#skeleton/embedded-postgres';
import { findOpa } from '#skeleton/policy/adapters';
import { Load } from './load.js';
import { ACTOR, programOf } from './workloads.js';

export async function requireOpa() {
  const path = await findOpa();
  if (!path) throw new Error('This benchmark needs OPA. Run `npx bylaw setup opa`.');
  return path;
}

/** What Bylaw would ask its engine about a request. OPA gets this ready-made: rules selected, facts normalised. */
async function questionOf(program, request) {
  let asked;
  const evaluate = async ({ rules, facts }) => {
    const query = regoQuery(program, rules);
    asked = { rules, query, body: `{"input":${query.input(facts)}}` };
    return { verdicts: rules.map(() => false) };
  };
  const model = { book: new Rulebook(1, [program], {}), engine: { evaluate } };
  await judge(model, {
    request: { ...request, checkpoint: 'before_commit' },
    actor: ACTOR,
    now: new Date().toISOString(),
  });
  return asked;
}

async function untilHealthy(url, child) {
  const isHealthy = () => fetch(`${url}/health`).then(({ ok }) => ok);
  for (let tries = 0; !(await isHealthy().catch(() => false)); tries++) {
    if (child.exitCode !== null || tries > 600) throw new Error('OPA did not start.');
    await sleep(50);
  }
}

/** Runs `work` against `opa run --server` on a workload's Rego, with no token, no decision log and no access log. */
export async function withOpaServer(workload, work) {
  const program = programOf(workload);
  const questions = await Promise.all(workload.requests.map((request) => questionOf(program, request)));
  const [opa, address] = [await requireOpa(), `127.0.0.1:${await freePort()}`];
  const folder = mkdtempSync(join(tmpdir(), 'bylaw-bench-'));
  writeFileSync(join(folder, 'policy.rego'), regoOf(program));
  const quiet = ['--log-level=error', '--skip-version-check'];
  const child = spawn(opa, ['run', '--server', `--addr=${address}`, ...quiet, 'policy.rego'], {
    cwd: folder,
    stdio: 'ignore',
  });
  const ended = once(child, 'exit');
  const [url, path] = [`http://${address}`, `/v1/data/${regoEntrypoint(program)}`];

  async function rulesFiredBy(index) {
    const { rules, query, body } = questions[index];
    const { result } = await (await fetch(url + path, { method: 'POST', body })).json();
    const verdicts = query.verdicts(result);
    return rules.filter((_, at) => verdicts[at] !== false).map(({ id }) => id);
  }

  try {
    await untilHealthy(url, child);
    const bodies = questions.map(({ body }) => body);
    return await work({ load: new Load({ url }, path, bodies), rulesFiredBy });
  } finally {
    child.kill();
    await ended;
    rmSync(folder, { recursive: true, force: true });
  }
}
