import type { Command } from 'commander';
import { jsonOption, printJson, type OutputFlags } from '../shared/output.js';

export function addInit(program: Command): void {
  program
    .command('init')
    .description('write a starter model, its tests, and the JSON Schemas that editors complete them by')
    .argument('[folder]', 'where to write them', '.')
    .addOption(jsonOption())
    .action(async (folder: string, flags: OutputFlags) => (await import('../authoring/init.js')).init(folder, flags));
}

export function addSchema(program: Command): void {
  program
    .command('schema')
    .description('print the JSON Schema of the model format')
    .option('--tests', 'that of test files instead')
    .addOption(jsonOption())
    .action(async ({ tests }: { tests?: true }) => {
      const { modelJsonSchema, testJsonSchema } = await import('../authoring/init.js');
      printJson(tests ? testJsonSchema() : modelJsonSchema());
    });
}
