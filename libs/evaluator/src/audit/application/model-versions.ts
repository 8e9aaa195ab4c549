import { Injectable } from '@nestjs/common';
import { routes, type VersionRecord } from '#contracts';
import { Logger, Peers, Routine } from '#skeleton/runtime';
import { ModelSource } from '../../model/application/ports.js';
import type { Content } from '../domain/entry.js';
import { EntryStore, type EntrySource } from './ports.js';
import { SEAL_EVERY_MS, Sealer } from './sealer.js';

export const MODEL_VERSION = 'model version';
const VERSIONS_A_STEP = 100;

/**
 * The members are named one by one, since the hashes of all past versions depend on them.
 * `more` holds only what a version has, so the entry of one that has none of it keeps its hash.
 */
function contentOf(record: VersionRecord): Content {
  const { createdAt, author, restoredFrom, changedConcepts, changedPolicies, added, ended, more } = record;
  return {
    summary: { createdAt, author, restoredFrom },
    details: JSON.stringify({ changedConcepts, changedPolicies, added, ended, ...more }),
  };
}

@Injectable()
export class ModelVersions implements EntrySource {
  readonly kind = MODEL_VERSION;

  constructor(private readonly peers: Peers) {}

  async read(refs: readonly string[]): Promise<Map<string, Content>> {
    const versions = refs.filter((ref) => /^\d{1,9}$/.test(ref)).map(Number);
    const contents = new Map<string, Content>();
    for (let from = 0; from < versions.length; from += VERSIONS_A_STEP) {
      const body = { versions: versions.slice(from, from + VERSIONS_A_STEP) };
      const { records } = await this.peers.call(routes.versionRecords, { body });
      for (const record of records) contents.set(String(record.semanticVersion), contentOf(record));
    }
    return contents;
  }
}

/** Seals each version that this evaluator learns of. It runs by itself, so that a registry that is down holds up no other seal. */
@Injectable()
export class VersionSealer extends Routine {
  private sealed = 0;

  constructor(
    private readonly current: ModelSource,
    private readonly versions: ModelVersions,
    private readonly entries: EntryStore,
    private readonly sealer: Sealer,
    logger: Logger,
  ) {
    super({ name: 'evaluator.audit-versions', everyMs: SEAL_EVERY_MS, logger });
  }

  async catchUp(): Promise<void> {
    while (await this.step());
  }

  protected async step(): Promise<boolean> {
    const model = await this.current.read().catch(() => undefined);
    const latest = model?.book.semanticVersion ?? 0;
    if (!this.sealer.isReady || latest <= this.sealed) return false;
    const from = Math.max(this.sealed, await this.entries.latestVersion());
    const refs = Array.from({ length: Math.min(latest - from, VERSIONS_A_STEP) }, (_, index) => `${from + index + 1}`);
    const contents = await this.versions.read(refs);
    await this.sealer.sealEntries(async () => {
      const sealedMeanwhile = await this.entries.latestVersion();
      const subjects = [...contents].flatMap(([ref, content]) =>
        Number(ref) > sealedMeanwhile ? { ref, content } : [],
      );
      return this.entries.add(MODEL_VERSION, subjects);
    });
    this.sealed = from + refs.length;
    return true;
  }
}
