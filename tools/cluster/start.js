// `npm run start:cluster`: the set-up of the cluster suite, for a person. Its data goes when it stops.
import { readFile } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { prepare } from '../workspace/prepare.js';
import { ROOT } from '../workspace/run.js';
import { isFree } from './program.js';

const EXAMPLES = ['examples/invoice.yaml', 'examples/purchasing.yaml', 'examples/shipment.yaml'];
const RESTART_AFTER_MS = 5000;
const DAY_SECONDS = 86_400;

if (!(await prepare())) process.exit(1);
const { BylawClient, jsonUpload, routes } = await import('#client');
const { issueToken } = await import('#skeleton/http');
const { readSettings, StopRequest } = await import('#skeleton/runtime');
const { Cluster } = await import('./cluster.js');

const stop = new StopRequest();
let cluster;
try {
  const { PORT: port } = readSettings(process.env);
  if (!(await isFree(port))) throw new Error(`Port ${port} is in use. Choose another with PORT.`);
  console.error('Starting PostgreSQL, Kafka and the services...');
  cluster = await Cluster.start({ env: { BYLAW_LOG_LEVEL: 'warn', ...process.env }, port });
  const token = await adminToken(readSettings(cluster.settings));
  const files = await Promise.all(
    EXAMPLES.map(async (path) => ({ path, content: await readFile(ROOT + path, 'utf8') })),
  );
  await new BylawClient({ url: cluster.url, token }).call(routes.publishChange, { body: jsonUpload({ files }) });
  console.log(greeting(token));
  for (const program of cluster.programs) program.onLine = (line) => console.error(line);
  await Promise.all([stop.made, ...[...cluster.programs, ...cluster.brokers].map(keepRunning)]);
} catch (error) {
  if (!stop.signal.aborted) console.error(error.message);
  process.exitCode = 1;
} finally {
  stop.make();
  await cluster?.stop();
}

function adminToken(settings) {
  const { BYLAW_JWT_ISSUER: issuer, BYLAW_JWT_AUDIENCE: audience, BYLAW_JWT_ROLES_CLAIM: rolesClaim } = settings;
  const admin = { id: 'admin', roles: ['bylaw:admin'] };
  return issueToken(settings.BYLAW_JWT_SECRET, admin, DAY_SECONDS, {
    issuer,
    audience,
    rolesClaim,
    subjectClaim: settings.BYLAW_JWT_SUBJECT_CLAIM,
  });
}

function greeting(token) {
  const row = (name, address, pid) => `  ${name.padEnd(22)}${address.padEnd(26)}${pid ? `pid ${pid}` : ''}`;
  return [
    `Bylaw is ready at ${cluster.url}, with the examples published`,
    ...cluster.programs.map(({ name, url, pid }) => row(name, url, pid)),
    row('Kafka', cluster.settings.KAFKA_BROKERS, cluster.brokers[0]?.pid),
    `\nA process that you kill comes back after ${RESTART_AFTER_MS / 1000} s. For the command line, in another terminal:\n`,
    `export BYLAW_URL=${cluster.url} BYLAW_TOKEN=${token}\n`,
  ].join('\n');
}

/** Stands in for an orchestrator. */
async function keepRunning(program) {
  for (;;) {
    await Promise.race([program.ended, stop.made]);
    await sleep(RESTART_AFTER_MS, undefined, { signal: stop.signal }).catch(() => undefined);
    if (stop.signal.aborted) return;
    await program.start();
    console.error(`${program.name} is back, as pid ${program.pid}`);
  }
}
