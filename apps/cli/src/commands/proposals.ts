import { Option, type Command } from 'commander';
import type { ListFlags, ReviewFlags, ShowFlags, WaitFlags } from '../authoring/proposals.js';
import type { ProposeFlags } from '../authoring/propose.js';
import { wholeNumber } from '../shared/arguments.js';
import { pathsArgument } from '../shared/model-files.js';
import { withServerOptions } from '../shared/server.js';
import { ifVersionOption, overwriteOption, reasonOption } from './versions.js';

const STATUSES = ['checking', 'open', 'published', 'rejected', 'withdrawn'];

const markdownOption = (): Option => new Option('--markdown', 'print a summary for a pull request').conflicts('json');

const timeoutOption = (): Option =>
  new Option('--timeout <seconds>', 'give up waiting after this long').argParser(wholeNumber(0, 1_000_000));

export function addPropose(program: Command): void {
  const command = program
    .command('propose')
    .description('propose model files and their tests for review, and show what they would change')
    .addArgument(pathsArgument())
    .addOption(reasonOption())
    .addOption(ifVersionOption())
    .addOption(overwriteOption())
    .option('--prune', 'also remove every concept and test that the files do not hold')
    .option('--remove <names...>', 'remove these concepts or stored tests')
    .option('--no-tests', 'leave the *.test.yaml files out')
    .option('--no-wait', 'do not wait for the tests and the replay')
    .addOption(timeoutOption())
    .addOption(markdownOption());
  withServerOptions(command).action(async (paths: string[], flags: ProposeFlags) => {
    const onlyRemoves = flags.remove !== undefined && command.args.length === 0;
    await (await import('../authoring/propose.js')).propose(onlyRemoves ? [] : paths, flags);
  });
}

export function addProposals(program: Command): void {
  const proposals = program.command('proposals').description('list, follow and review proposed changes');
  const load = () => import('../authoring/proposals.js');
  const aboutOne = (name: string, description: string): Command =>
    withServerOptions(proposals.command(name).description(description).argument('<id>', 'the proposal'));

  withServerOptions(proposals.command('list', { isDefault: true }).description('list proposals, newest first'))
    .addOption(new Option('--status <status>', 'only those with this status').choices(STATUSES))
    .option('--author <id>', 'only those of this author')
    .option('-n, --limit <count>', 'how many at most', wholeNumber(1, 1000), 20)
    .action(async (flags: ListFlags) => (await load()).list(flags));

  aboutOne('show', 'show its diff, tests, impact and reviews')
    .addOption(markdownOption())
    .action(async (id: string, flags: ShowFlags) => (await load()).show(id, flags));

  aboutOne('wait', 'wait for it, and exit with 1 if it is rejected, withdrawn or outdated')
    .addOption(new Option('--until <stage>', 'what to wait for').choices(['checked', 'published']).default('published'))
    .addOption(timeoutOption())
    .addOption(markdownOption())
    .action(async (id: string, flags: WaitFlags) => (await load()).wait(id, flags));

  aboutOne('review', 'approve or reject it')
    .addOption(new Option('--approve', 'the last approval publishes it').conflicts('reject'))
    .option('--reject', 'one rejection closes it')
    .option('--comment <text>', 'what the author should know')
    .action(async (id: string, flags: ReviewFlags) => (await load()).review(id, flags));

  aboutOne('withdraw', 'close it, as its author').action(async (id: string, flags: ShowFlags) =>
    (await load()).withdraw(id, flags),
  );
}
