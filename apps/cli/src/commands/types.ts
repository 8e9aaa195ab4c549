import type { Command } from 'commander';
import { withServerOptions } from '../shared/server.js';
import type { TypesFlags } from '../types/write-types.js';

export function addTypes(program: Command): void {
  withServerOptions(program.command('types'))
    .description("write TypeScript types for the model's records")
    .argument('[paths...]', "model files, or folders to search (without any: the server's model)")
    .option('-o, --out <file>', 'write to this file instead of standard output')
    .option('--check', 'write nothing, and fail if the file of --out is out of date')
    .action(async (paths: string[], flags: TypesFlags) => {
      const { writeTypes } = await import('../types/write-types.js');
      await writeTypes(paths, flags);
    });
}
