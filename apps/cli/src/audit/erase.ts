import { routes } from '#client';
import { usageError } from '../failure.js';
import { withServer } from '../shared/connection.js';
import { respond, table } from '../shared/output.js';
import type { ServerFlags } from '../shared/server.js';

export interface EraseFlags extends ServerFlags {
  readonly actor?: string;
  readonly nodeType?: readonly string[];
  readonly entity?: string;
  readonly record?: string;
  readonly reason: string;
}

export async function erase(flags: EraseFlags): Promise<void> {
  const { actor, nodeType: nodeTypes, entity, record: recordId, reason } = flags;
  if ([entity, recordId].some((part) => (part === undefined) !== (actor !== undefined))) {
    throw usageError('Give either --actor, or --entity and --record.');
  }
  const body = { actor, nodeTypes, entity, recordId, reason };
  const { id, attributes } = await withServer(flags, (client) => client.call(routes.erase, { body }));
  respond(flags, { id, ...attributes }, ({ rows, pseudonym }) => {
    const changed = Object.entries(rows ?? {}).filter(([, count]) => count > 0);
    if (changed.length === 0) return [`Nothing held that id. The attempt is recorded as erasure ${id}.`];
    return [
      ...table(
        ['ERASED FROM', 'ROWS'],
        changed.map(([what, count]) => [what, String(count)]),
      ),
      `It is recorded as erasure ${id}, and ${pseudonym} stands in place of the id.`,
      'Kafka, webhook receivers, exports and backups keep what they were given.',
    ];
  });
}
