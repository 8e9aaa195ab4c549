import { Option, type Command } from 'commander';
import { commaSeparated } from '../shared/arguments.js';
import { pathsArgument } from '../shared/model-files.js';
import { jsonOption } from '../shared/output.js';
import type { CheckFlags } from '../authoring/check.js';

export function addCheck(program: Command): void {
  program
    .command('check')
    .description('check a model, and find rules that cannot do what they say')
    .addArgument(pathsArgument())
    .option('--strict', 'fail on warnings too')
    .option('--ignore <codes>', 'warnings to leave out, such as RULE_IMPLIED,NO_OWNER', parseCodes)
    .addOption(new Option('--sarif', 'answer in SARIF 2.1.0 on standard output').conflicts('json'))
    .addOption(jsonOption())
    .action(async (paths: string[], flags: CheckFlags) => {
      const { check } = await import('../authoring/check.js');
      await check(paths, flags, program.version() ?? '');
    });
}

function parseCodes(text: string, earlier: readonly string[] = []): string[] {
  return commaSeparated(text.toUpperCase(), earlier);
}
