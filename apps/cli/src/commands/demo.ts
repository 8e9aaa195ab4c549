import type { Command } from 'commander';
import type { DemoFlags } from '../demo/run-demo.js';
import { wholeNumber } from '../shared/arguments.js';
import { withServerOptions } from '../shared/server.js';

export function addDemo(program: Command): void {
  const command = program
    .command('demo')
    .description('publish two demo_ entities and send synthetic decisions about them, to fill the dashboard')
    .option('--count <decisions>', 'about how many to send', wholeNumber(200, 100_000), 3000)
    .option('--seed <number>', 'the same seed gives the same history', wholeNumber(0, 2 ** 32 - 1), 1)
    .option('--seconds <seconds>', 'spread them over this long', wholeNumber(0, 86_400), 12)
    .option('--remove', 'remove the demo entities instead; their decisions stay in the log');
  withServerOptions(command).action(async (flags: DemoFlags) => {
    const { removeDemo, runDemo } = await import('../demo/run-demo.js');
    await (flags.remove ? removeDemo(flags) : runDemo(flags));
  });
}
