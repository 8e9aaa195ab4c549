import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, mkdtempSync, openSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { Agent, request } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { freePort } from '#skeleton/embedded-postgres';
import { findOpa } from '#skeleton/policy/adapters';
import { Load } from './load.js';

const PATH = '/v1/data/rules/deny';

export async function requireOpa() {
  const path = await findOpa();
  if (!path) throw new Error('This benchmark needs OPA. Run `npx bylaw setup opa`.');
  return path;
}

async function untilHealthy(url, child) {
  const isHealthy = () => fetch(`${url}/health`).then(({ ok }) => ok);
  for (let tries = 0; !(await isHealthy().catch(() => false)); tries++) {
    if (child.exitCode !== null || tries > 600) throw new Error('OPA did not start.');
    await sleep(50);
  }
}

/** Runs `work` against `opa run --server` on a workload's plain Rego, with no token and no access log. */
export async function withOpaServer(workload, { logsDecisions }, work) {
  const [opa, address] = [await requireOpa(), `127.0.0.1:${await freePort()}`];
  const folder = mkdtempSync(join(tmpdir(), 'bylaw-bench-'));
  writeFileSync(join(folder, 'policy.rego'), workload.rego);
  const logFile = join(folder, 'decisions.log');
  const log = openSync(logFile, 'w');
  const flags = ['--log-level=error', '--skip-version-check', `--set=decision_logs.console=${logsDecisions}`];
  const child = spawn(opa, ['run', '--server', `--addr=${address}`, ...flags, 'policy.rego'], {
    cwd: folder,
    stdio: ['ignore', log, log],
  });
  const ended = once(child, 'exit');
  const [url, agent] = [`http://${address}`, new Agent({ keepAlive: true })];
  const bodyOf = (asked) => JSON.stringify({ input: workload.inputOf(asked) });

  /** One call, as an application would make it. */
  async function rulesFiredBy(asked) {
    const [answer] = await once(request(url + PATH, { method: 'POST', agent }).end(bodyOf(asked)), 'response');
    return (await json(answer)).result;
  }

  try {
    await untilHealthy(url, child);
    const result = await work({ load: new Load({ url }, PATH, workload.requests.map(bodyOf)), rulesFiredBy });
    if (logsDecisions && statSync(logFile).size === 0) throw new Error('OPA logged no decision.');
    return result;
  } finally {
    agent.destroy();
    child.kill();
    await ended;
    closeSync(log);
    rmSync(folder, { recursive: true, force: true });
  }
}
