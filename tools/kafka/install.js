import { execFile } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { copyFile, mkdir, mkdtemp, rename, rm } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { inCache } from '../workspace/cache.js';
import { onPath } from '../workspace/on-path.js';

const POM = new URL('pom.xml', import.meta.url);
const OLDEST_JAVA = 17;
const PLUGIN = 'org.apache.maven.plugins:maven-dependency-plugin:3.8.1';

export const run = promisify(execFile);

function jarFolder() {
  const edition = createHash('sha256').update(readFileSync(POM)).digest('hex').slice(0, 8);
  return inCache(`kafka-${edition}`);
}

/** Whether a broker can run here: there is Java, and the jars are cached or Maven can fetch them. */
export const canRunKafka = () => Boolean(onPath('java') && (existsSync(jarFolder()) || onPath('mvn')));

async function javaVersion() {
  const { stderr } = await run('java', ['-version']);
  return Number(/version "(\d+)/.exec(stderr)?.[1]);
}

/** Gives the folder of the broker's jars. It appears by one rename, so two installs at once do no harm. */
export async function installKafka() {
  if (!canRunKafka() || (await javaVersion()) < OLDEST_JAVA) {
    throw new Error(`Kafka needs Java ${OLDEST_JAVA} or later and Maven. Install them, or set KAFKA_BROKERS.`);
  }
  const target = jarFolder();
  if (existsSync(target)) return target;
  await mkdir(dirname(target), { recursive: true });
  const cwd = await mkdtemp(`${target}-`);
  try {
    await copyFile(POM, join(cwd, 'pom.xml'));
    const goal = [`${PLUGIN}:copy-dependencies`, '-DincludeScope=runtime', '-DoutputDirectory=jars'];
    await run('mvn', ['--batch-mode', '--quiet', ...goal], { cwd }).catch((cause) => {
      throw new Error(`Maven could not fetch Kafka: ${cause.stdout}`, { cause });
    });
    await rename(join(cwd, 'jars'), target);
  } catch (error) {
    if (!existsSync(target)) throw error;
  } finally {
    await rm(cwd, { recursive: true, force: true });
  }
  return target;
}
