import { routes, type RelationshipTally } from '#contracts';
import { counted } from '#language/constants';
import { withServer } from '../shared/connection.js';
import { describeTally, type DataFileFlags } from '../shared/data-files.js';
import { print, respond } from '../shared/output.js';
import { Progress } from '../shared/progress.js';
import type { ServerFlags } from '../shared/server.js';
import { readRelationships } from './read.js';

/** Even with the longest ids, this many stay within the limit of a request. */
const LINES_A_REQUEST = 4000;

export interface LoadFlags extends ServerFlags, DataFileFlags {
  readonly remove?: true;
  readonly dryRun?: true;
}

export async function loadRelationships(file: string, flags: LoadFlags): Promise<void> {
  const relationships = await readRelationships(file, flags);
  const read = relationships.length;
  if (flags.dryRun) {
    respond(flags, { read }, () => [`${counted(read, 'relationship')} read. Nothing was sent.`]);
    return;
  }

  const tallies: RelationshipTally[] = [];
  const progress = new Progress('Loading');
  await withServer(flags, async (client) => {
    for (let sent = 0; sent < read; sent += LINES_A_REQUEST) {
      const some = relationships.slice(sent, sent + LINES_A_REQUEST);
      const body = flags.remove ? { remove: some } : { add: some };
      const { attributes } = await client.call(routes.changeRelationships, { body }).catch((error: unknown) => {
        progress.end();
        if (sent > 0)
          print([`The first ${sent} of ${read} are done. It is safe to load the file again.`], process.stderr);
        throw error;
      });
      tallies.push(attributes);
      if (read > LINES_A_REQUEST) progress.show(sent + some.length, read);
    }
  });
  progress.end();
  const sum = (key: keyof RelationshipTally): number => tallies.reduce((total, tally) => total + tally[key], 0);
  const total = { added: sum('added'), changed: sum('changed'), removed: sum('removed'), unchanged: sum('unchanged') };
  respond(flags, { read, ...total }, () => [`${counted(read, 'relationship')}: ${describeTally(total)}.`]);
}
