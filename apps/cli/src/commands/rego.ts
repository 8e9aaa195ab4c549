import type { Command } from 'commander';
import type { BuildFlags, RegoFlags } from '../authoring/rego.js';
import { pathsArgument } from '../shared/model-files.js';
import { jsonOption } from '../shared/output.js';

export function addRego(program: Command): void {
  program
    .command('rego')
    .description('print the Rego of a model: one module for each entity and each Policy')
    .addArgument(pathsArgument())
    .option('-n, --name <name>', 'only that of this entity, Policy or rule')
    .option('-o, --out <folder>', 'write one file for each package into this folder')
    .addOption(jsonOption())
    .action(async (paths: string[], flags: RegoFlags) => (await import('../authoring/rego.js')).rego(paths, flags));
}

export function addBuild(program: Command): void {
  program
    .command('build')
    .description('write a model as a bundle that stock OPA runs')
    .addArgument(pathsArgument())
    .option('-o, --out <file>', 'where to write it', 'bundle.tar.gz')
    .option('--revision <text>', "the bundle's revision (by default a hash of its Rego)")
    .addOption(jsonOption())
    .action(async (paths: string[], flags: BuildFlags) => (await import('../authoring/rego.js')).build(paths, flags));
}
