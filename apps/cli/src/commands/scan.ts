import { InvalidArgumentError, Option, type Command } from 'commander';
import type { ScanFlags } from '../scan/run-scan.js';
import { withDataFileOptions } from '../shared/data-options.js';
import { pathsArgument } from '../shared/model-files.js';
import { jsonOption } from '../shared/output.js';

export function addScan(program: Command): void {
  const command = program
    .command('scan')
    .description('judge stored rows by a model in files, without a server')
    .addArgument(pathsArgument())
    .option('--entity <name>', 'what the rows are; needed unless the model has only one')
    .requiredOption('--from <source>', 'a postgres:// URL, or a file in CSV or JSON Lines; - is standard input')
    .addOption(new Option('--table <name>', "by default the entity's").conflicts('query'))
    .option('--query <sql>', 'read this in place of a table; a column such as "customer.status" is a fact')
    .option('--column <heading=field>', 'read a column as this field or fact; may be repeated', gatherColumn)
    .option('--relationships <file>', 'the relationships that reaches follows, in JSON Lines or CSV')
    .option('--out <file>', 'write the failing rows as CSV')
    .option('--require-all', 'also fail if a rule could not be judged for lack of a column or a fact');
  withDataFileOptions(command)
    .addOption(new Option('--decimal <mark>', 'how to read 1.234 and 1,234').choices(['point', 'comma']))
    .option('--verbatim', 'keep the spaces around a cell, and take NULL as text')
    .addOption(jsonOption())
    .addHelpText('after', '\nThe exit code is 0 if no row fails, 1 if any does, and 2 if the rows cannot be read.')
    .action(async (paths: string[], flags: ScanFlags) => (await import('../scan/run-scan.js')).runScan(paths, flags));
}

function gatherColumn(pair: string, earlier?: ScanFlags['column']): ScanFlags['column'] {
  const [, heading, field] = /^(.+)=(.+)$/.exec(pair) ?? [];
  if (heading === undefined || field === undefined) throw new InvalidArgumentError('Write it as "Net price=price".');
  return { ...earlier, [heading]: field };
}
