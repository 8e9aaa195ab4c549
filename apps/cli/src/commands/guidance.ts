import type { Command } from 'commander';
import type { LoadFlags } from '../guidance/load.js';
import type { SearchFlags } from '../guidance/search.js';
import { wholeNumber } from '../shared/arguments.js';
import { withServerOptions } from '../shared/server.js';

export function addGuidance(program: Command): void {
  const guidance = program.command('guidance').description('manage and search the notes that findings link to');

  const load = guidance
    .command('load')
    .description('save each Markdown file of a folder as a note')
    .argument('<folder>')
    .option('--source <name>', "what the notes' ids start with; by default the folder's name")
    .option('--prune', 'also remove the notes of this source that have no file');
  withServerOptions(load).action(async (folder: string, flags: LoadFlags) => {
    await (await import('../guidance/load.js')).loadNotes(folder, flags);
  });

  const search = guidance
    .command('search')
    .description('search notes and rules and, as an auditor, override reasons and approval comments')
    .argument('<words...>')
    .option('-n, --limit <count>', 'how many at most', wholeNumber(1, 1000), 10);
  withServerOptions(search).action(async (words: string[], flags: SearchFlags) => {
    await (await import('../guidance/search.js')).search(words.join(' '), flags);
  });
}
