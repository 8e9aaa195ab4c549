import { readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { routes } from '#contracts';
import type { Peers } from '#skeleton/runtime';
import { blameCommand } from '../failure.js';
import { EXAMPLE_REQUEST } from './greeting.js';

const EMPTY_VERSION = 1;
const MODEL_FILE = /^[^.]+\.yaml$/;

/** Publishes the examples if nothing was ever published, and no review is needed. Says whether the model can answer the example request. */
export async function loadExamples(peers: Peers, folder: string): Promise<boolean> {
  const { semanticVersion } = await peers.call(routes.currentVersion, {});
  const { requiredApprovals } = (await peers.call(routes.getReviewPolicy, {})).attributes;
  if (semanticVersion === EMPTY_VERSION && requiredApprovals === 0) {
    const names = (await readdir(folder)).filter((name) => MODEL_FILE.test(name)).sort();
    const files = await Promise.all(
      names.map(async (name) => ({ path: `examples/${name}`, content: await readFile(join(folder, name), 'utf8') })),
    );
    const body = { mediaType: 'application/json', bytes: Buffer.from(JSON.stringify({ files })) };
    await peers.call(routes.publishChange, { body }).catch(blameCommand);
  }
  const { concepts } = await peers.call(routes.queryConcepts, { query: { name: EXAMPLE_REQUEST.entity } });
  return concepts.length > 0;
}
