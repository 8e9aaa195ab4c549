import { Injectable } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import { Refusal, routes } from '#contracts';
import { Peers } from '#skeleton/runtime';
import { ModelSource, type ModelSnapshot } from '../application/ports.js';
import { changesOf, type ModelVersion } from '../domain/view/model-changes.js';

const MOST_REFETCHES = 5;
const VERSIONS_SHOWN = 200;

@Injectable()
export class RegistryModelSource extends ModelSource {
  /** A version never changes. */
  private readonly versions = new LRUCache<number, ModelVersion>({ max: 2 * VERSIONS_SHOWN });

  constructor(private readonly peers: Peers) {
    super();
  }

  async version(): Promise<number> {
    return (await this.peers.call(routes.currentVersion, {})).semanticVersion;
  }

  async current(): Promise<ModelSnapshot> {
    for (let refetches = 0; ; refetches++) {
      const version = await this.version();
      try {
        return await this.peers.call(routes.queryConcepts, { query: { version } });
      } catch (error) {
        const hasAdvanced = error instanceof Refusal && error.code === 'CONFLICT';
        if (!hasAdvanced || refetches === MOST_REFETCHES) throw error;
      }
    }
  }

  async history(upTo: number): Promise<ModelVersion[]> {
    const oldest = Math.max(2, upTo - VERSIONS_SHOWN + 1);
    const history: ModelVersion[] = [];
    // Oldest first, so that a publish meanwhile cannot shift the pages.
    for (let page = Math.ceil(oldest / VERSIONS_SHOWN); page <= Math.ceil(upTo / VERSIONS_SHOWN); page++) {
      const query = { page, limit: VERSIONS_SHOWN, sort: 'semanticVersion' };
      for (const { attributes } of (await this.peers.call(routes.listVersions, { query })).items) {
        const { semanticVersion: version, createdAt, author, restoredFrom } = attributes;
        if (version < oldest || version > upTo) continue;
        const entry = this.versions.get(version) ?? {
          ...{ version, createdAt, author, restoredFrom },
          changes: changesOf((await this.peers.call(routes.diffVersion, { params: { version } })).attributes.changes),
        };
        this.versions.set(version, entry);
        // All of a version is fixed but its author, who may be erased.
        history.unshift({ ...entry, author });
      }
    }
    return history;
  }
}
