// By path, not by alias: the alias would load both engines into every test file.
import { findOpa } from '../../skeleton/policy/adapters/opa/installation.js';
import { canRunKafka } from '../../../tools/kafka/install.js';
import { findManifestReader } from '../../../tools/manifests/build.js';
import { findOldestOpa } from '../../../tools/opa/oldest.js';
import { findClientGenerator } from '../../../tools/python-client/install.js';
import { onPath } from '../../../tools/workspace/on-path.js';

const ownBroker = canRunKafka() ? 'java' : undefined;

/** What a suite may need of the machine: where it was found, and what to say if it was not. */
const NEEDS = {
  opa: { found: await findOpa(), otherwise: 'OPA is not installed (put opa on PATH, or run `bylaw setup opa`)' },
  oldestOpa: { found: findOldestOpa(), otherwise: 'the oldest OPA is not built (run `node tools/opa/oldest.js`)' },
  kafka: {
    found: process.env.KAFKA_BROKERS || ownBroker,
    otherwise: 'there is no Kafka (install Java 17 and Maven, or set KAFKA_BROKERS)',
  },
  ownKafka: { found: ownBroker, otherwise: 'no broker can be started (install Java 17 and Maven)' },
  secureKafka: {
    found: ownBroker && onPath('openssl'),
    otherwise: 'no broker with TLS can be started (install Java 17, Maven and OpenSSL)',
  },
  manifests: { found: findManifestReader(), otherwise: 'Go is not installed, and the manifests are read with it' },
  chromium: { found: onPath('chromium'), otherwise: 'chromium is not on the PATH' },
  openssl: { found: onPath('openssl'), otherwise: 'OpenSSL is not installed' },
  pgbouncer: { found: onPath('pgbouncer'), otherwise: 'pgbouncer is not on the PATH' },
  mariadb: { found: onPath('mariadbd'), otherwise: 'mariadbd is not on the PATH' },
  pythonClient: {
    found: findClientGenerator(),
    otherwise: 'the generator of Python clients is not installed (run `node tools/python-client/install.js`)',
  },
  kcat: { found: onPath('kcat'), otherwise: 'kcat is not installed' },
};

export type Need = keyof typeof NEEDS;

/** A suite that is skipped where its need is missing. In CI it fails there instead. */
export function describeWith(need: Need, name: string, suite: () => void): void {
  const { found, otherwise } = NEEDS[need];
  if (found !== undefined) describe(name, suite);
  else if (process.env.CI === 'true') describe(name, () => test(`has ${need}`, () => void locate(need)));
  // tools/jest/totals-reporter.js reads the reason from this title.
  else describe(`${name} [skipped: ${otherwise}]`, () => test.skip(`needs ${need}`, () => undefined));
}

export const hasNeed = (need: Need): boolean => NEEDS[need].found !== undefined;

export const opaPath = (): string => locate('opa');

export const oldestOpaPath = (): string => locate('oldestOpa');

export const pythonPath = (): string => locate('pythonClient');

export const chromiumPath = (): string => locate('chromium');

export const pgbouncerPath = (): string => locate('pgbouncer');

export const mariadbPath = (): string => locate('mariadb');

function locate(need: Need): string {
  const { found, otherwise } = NEEDS[need];
  if (found === undefined) throw new Error(`${otherwise}.`);
  return found;
}
