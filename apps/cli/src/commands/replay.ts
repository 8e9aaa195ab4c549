import { InvalidArgumentError, type Command } from 'commander';
import { parseLimit } from '../replay/limits.js';
import type { ReplayFlags } from '../replay/run-replay.js';
import { parseDuration, parseVersion } from '../shared/arguments.js';
import { pathsArgument } from '../shared/model-files.js';
import { withServerOptions } from '../shared/server.js';

const ISO_TIME = /^\d{4}-\d\d-\d\d(T\d\d:\d\d(:\d\d(\.\d+)?)?(Z|[+-]\d\d:\d\d))?$/;

export function addReplay(program: Command): void {
  const command = program
    .command('replay')
    .description('run the logged decisions against draft files, and show what would change')
    .addArgument(pathsArgument())
    .option(
      '--since <time>',
      'only decisions from then on: 2026-01-31, an ISO instant, or an age such as 7d',
      parseTime,
    )
    .option('--until <time>', 'only decisions before then', parseTime)
    .option('--entity <name>', 'only decisions about this entity')
    .option('--under <version>', 'only decisions made under this version', parseVersion)
    .option('--prune', 'also remove every concept that the files do not name')
    .option('--max-blocked <limit>', 'fail above this many newly blocked, such as 0 or 1.5%', parseLimit)
    .option('--max-allowed <limit>', 'fail above this many newly allowed', parseLimit)
    .option('--max-changed <limit>', 'fail above this many with another outcome', parseLimit)
    .option('--max-undecidable <limit>', 'fail above this many undecidable (0, once any limit is given)', parseLimit);
  withServerOptions(command).action(async (paths: string[], flags: ReplayFlags) => {
    const { runReplay } = await import('../replay/run-replay.js');
    await runReplay(paths, flags);
  });
}

function parseTime(text: string): string {
  if (/^\d+[smhd]$/.test(text)) return new Date(Math.max(Date.now() - parseDuration(text) * 1000, 0)).toISOString();
  // Sent as it is: `Date` would take February 30 for a day in March, where the server refuses it.
  if (ISO_TIME.test(text)) return text;
  throw new InvalidArgumentError('Give a date such as 2026-01-31, an instant such as 2026-01-31T09:00Z, or 7d.');
}
