import type { Command } from 'commander';
import type { LoadFlags } from '../relationships/load.js';
import { withDataFileOptions } from '../shared/data-options.js';
import { withServerOptions } from '../shared/server.js';

export function addRelationships(program: Command): void {
  const command = program
    .command('relationships')
    .description('manage the relationships that rules follow')
    .command('load')
    .description('add the relationships of a file, in JSON Lines or CSV')
    .argument('<file>', 'with from, relation, to and optionally until; - is standard input')
    .option('--remove', 'remove them instead')
    .option('--dry-run', 'only check the file');
  withServerOptions(withDataFileOptions(command)).action(async (file: string, flags: LoadFlags) => {
    const { loadRelationships } = await import('../relationships/load.js');
    await loadRelationships(file, flags);
  });
}
