import { Query, QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import type { AuditCheckpoint, AuditLine, Principal } from '#contracts';
import { Clock } from '#skeleton/runtime';
import { secretsIn } from '../../decisions/domain/decision.js';
import { ModelSource } from '../../model/application/ports.js';
import { hashOfCheckpoint, mayHaveExpired } from '../domain/checkpoint.js';
import { lineOf } from '../domain/entry.js';
import { AuditKeys } from './audit-keys.js';
import { VersionSealer } from './model-versions.js';
import { CheckpointStore, EntryStore, type StoredEntry } from './ports.js';
import { Sealer } from './sealer.js';

type Lines = AsyncIterable<AuditLine>;

export class ExportAuditLog extends Query<Lines> {
  constructor(
    readonly reader: Principal,
    readonly withDetails: boolean,
  ) {
    super();
  }
}

/** Tells what is stored, and judges nothing: that is left to the verifier, which need not trust this server's verdict. */
@QueryHandler(ExportAuditLog)
export class ExportAuditLogHandler implements IQueryHandler<ExportAuditLog> {
  constructor(
    private readonly checkpoints: CheckpointStore,
    private readonly entries: EntryStore,
    private readonly sealer: Sealer,
    private readonly versions: VersionSealer,
    private readonly keys: AuditKeys,
    private readonly current: ModelSource,
    private readonly clock: Clock,
  ) {}

  async execute({ reader, withDetails }: ExportAuditLog): Promise<Lines> {
    await this.sealer.catchUp();
    await this.versions.catchUp();
    if (!withDetails) return this.lines(() => false);
    const { book } = await this.current.read();
    return this.lines(({ decision }) => {
      try {
        return !decision || secretsIn(decision(), reader, book).length === 0;
      } catch {
        // A row that was edited out of shape is still exported, so that the verifier can name it.
        return false;
      }
    });
  }

  /** It reads on to the newest checkpoint, so an erasure that it sees in a row is also sealed in it. */
  private async *lines(maySee: (entry: StoredEntry) => boolean): Lines {
    const time = this.clock.now();
    let [place, last, retention]: [number?, AuditCheckpoint?, AuditCheckpoint['retention']?] = [];
    // Retention signs before it removes, so whatever is found missing has its reason stored by then.
    const explain = async (): Promise<AuditLine[]> => {
      const checkpoint = await this.checkpoints.lastOfRetention();
      retention = checkpoint?.retention;
      return checkpoint ? [{ type: 'retention', checkpoint }] : [];
    };

    for (let seals = await this.checkpoints.after(); seals.length > 0; seals = await this.checkpoints.after(place)) {
      const ids = seals.flatMap(({ leaves }) => leaves.map(({ id }) => id));
      const stored = this.entries.read(ids)[Symbol.asyncIterator]();
      for (const seal of seals) {
        if (seal.place !== (place ?? 0) + 1) yield* await explain();
        ({ place, checkpoint: last } = seal);
        yield { type: 'checkpoint', checkpoint: last, entries: seal.leaves };
        for (const { id } of seal.leaves) {
          const next = await stored.next();
          if (!next.done && next.value) yield lineOf(next.value, { withDetails: maySee(next.value) });
          else if (!mayHaveExpired(id, retention)) yield* await explain();
        }
      }
    }
    yield this.keys.current.sign('export', {
      type: 'end' as const,
      time: time.toISOString(),
      last: last ? hashOfCheckpoint(last) : null,
      unsealed: await this.entries.unsealed(this.clock.now()),
    });
  }
}
