import { Injectable } from '@nestjs/common';
import { ERASED_AUTHOR, routes } from '#contracts';
import { Peers } from '#skeleton/runtime';
import type { Content } from '../domain/entry.js';
import { differs, type Erasure } from '../domain/erasure.js';
import { MODEL_VERSION, ModelVersions } from './model-versions.js';
import { EntryStore, type ErasedRows, type Eraser } from './ports.js';
import { Sealer } from './sealer.js';

/** Has the other services erase a person. They hold nothing of records. */
@Injectable()
export class PeerEraser implements Eraser {
  constructor(
    private readonly versions: ModelVersions,
    private readonly entries: EntryStore,
    private readonly sealer: Sealer,
    private readonly peers: Peers,
  ) {}

  async erase(erasure: Erasure): Promise<ErasedRows> {
    if (erasure.entity !== undefined) return {};
    const all = Array.from({ length: await this.entries.latestVersion() }, (_, index) => String(index + 1));
    const contents = [...(await this.versions.read(all))];
    const theirs = contents.filter(([, { summary }]) => erasure.isPerson(summary.author));
    const changes = contents
      .map(([ref, before]) => ({ ref, before, after: withoutPerson(before, erasure) }))
      .filter(({ before, after }) => differs(before, after));
    // The registry comes last, so that after any failure the next attempt still finds the person there.
    await this.sealer.sealEntries(() => this.entries.amend(MODEL_VERSION, changes));
    const body = { actor: erasure.id, versions: theirs.map(([ref]) => Number(ref)) };
    const documentation = this.peers.has('documentation')
      ? await this.peers.call(routes.eraseFromDocumentation, { body })
      : { documents: 0, answers: 0 };
    const { versions, answers } = await this.peers.call(routes.eraseFromRegistry, { body });
    return { versions, documents: documentation.documents, answers: answers + documentation.answers };
  }
}

/** The entry of a version, as it will be once the registry has erased its author or its reviewer. */
function withoutPerson({ summary, details }: Content, erasure: Erasure): Content {
  const stored = JSON.parse(details) as { readonly reviewers?: readonly string[] };
  const reviewers = stored.reviewers?.map((id) => (erasure.isPerson(id) ? ERASED_AUTHOR : id));
  return {
    summary: erasure.isPerson(summary.author) ? { ...summary, author: ERASED_AUTHOR } : summary,
    details: JSON.stringify({ ...stored, reviewers }),
  };
}
