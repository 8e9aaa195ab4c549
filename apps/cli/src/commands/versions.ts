import { Option, type Command } from 'commander';
import type { DiffFlags } from '../authoring/diff.js';
import type { ExportFlags, VersionsFlags } from '../authoring/history.js';
import type { PublishFlags, RestoreFlags } from '../authoring/publish.js';
import { parseVersion, wholeNumber } from '../shared/arguments.js';
import { pathsArgument } from '../shared/model-files.js';
import { withServerOptions } from '../shared/server.js';

export const ifVersionOption = (): Option =>
  new Option('--if-version <version>', 'refuse, with exit code 4, if the model has moved on from it').argParser(
    parseVersion,
  );

export const reasonOption = (): Option =>
  new Option('--reason <text>', 'why the model changes, to be kept on the version');

export const overwriteOption = (): Option =>
  new Option('--no-overwrite', 'fail where the files would overwrite what was last changed in the console');

export function addDiff(program: Command): void {
  const command = program
    .command('diff')
    .description("show what publishing would change in the server's model, or what differs between two versions")
    .addArgument(pathsArgument())
    .option('--prune', 'also show what "publish --prune" would remove')
    .addOption(
      new Option('--from <version>', 'compare this version with a later one, and no files')
        .argParser(parseVersion)
        .conflicts('prune'),
    )
    .addOption(
      new Option('--to <version>', 'that later one (by default the current one)')
        .argParser(parseVersion)
        .conflicts('prune'),
    )
    .option('--exit-code', 'exit with 1 if anything differs');
  withServerOptions(command).action(async (paths: string[], flags: DiffFlags) => {
    await (await import('../authoring/diff.js')).diff(paths, flags, command.args.length > 0);
  });
}

export function addPublish(program: Command): void {
  const command = program
    .command('publish')
    .description('publish model files as one new version or, where reviews are on, propose them')
    .addArgument(pathsArgument())
    .addOption(ifVersionOption())
    .addOption(reasonOption())
    .addOption(overwriteOption())
    .option('--tests', 'also store the *.test.yaml files')
    .option('--prune', 'also remove every concept that the files do not hold')
    .option('--dry-run', 'have the server check the change, and store nothing');
  withServerOptions(command).action(async (paths: string[], flags: PublishFlags) => {
    await (await import('../authoring/publish.js')).publish(paths, flags);
  });
}

export function addExport(program: Command): void {
  const command = program
    .command('export')
    .description("print the server's model as YAML that can be published again")
    .option('--at <version>', 'a past version', parseVersion)
    .option('-o, --out <file>', 'write it to this file')
    .addOption(new Option('--tests <folder>', 'also write the stored tests into this folder').conflicts('at'));
  withServerOptions(command).action(async (flags: ExportFlags) => {
    await (await import('../authoring/history.js')).exportModel(flags);
  });
}

export function addVersions(program: Command): void {
  const command = program
    .command('versions')
    .description('list the versions of the model, newest first')
    .option('-n, --limit <count>', 'how many at most', wholeNumber(1, 1_000_000), 20)
    .option('--changed <name>', 'only those that changed this concept or rule')
    .option('--author <id>', 'only those of this author');
  withServerOptions(command).action(async (flags: VersionsFlags) => {
    await (await import('../authoring/history.js')).listVersions(flags);
  });
}

export function addRestore(program: Command): void {
  const command = program
    .command('restore')
    .description('make a new version that equals a past one')
    .argument('<version>', 'the past one', parseVersion)
    .addOption(ifVersionOption())
    .addOption(reasonOption())
    .option('--emergency', 'restore without a review: for an administrator, with a reason')
    .option('--dry-run', 'show what would change, and store nothing');
  withServerOptions(command).action(async (version: number, flags: RestoreFlags) => {
    await (await import('../authoring/publish.js')).restore(version, flags);
  });
}
