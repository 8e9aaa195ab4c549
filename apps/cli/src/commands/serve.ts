import { join } from 'node:path';
import type { Command } from 'commander';
import { dataDirOption, settingsWith, type SettingFlags } from '../settings.js';

export function addServe(program: Command, packageRoot: string): void {
  program
    .command('serve')
    .description('run all of Bylaw in one process')
    .option('-p, --port <number>', 'the port to listen on (PORT, or 8000)')
    .option('--host <address>', 'the address to listen on (HOST, or 127.0.0.1)')
    .addOption(dataDirOption())
    .option('--examples', 'load the examples if the store is empty, and print a request to try')
    .action(async (flags: SettingFlags & { examples?: true }) => {
      const { StopRequest } = await import('#skeleton/runtime');
      const stop = new StopRequest();
      const settings = await settingsWith(flags);
      const { runServer } = await import('../serve/run-server.js');
      await runServer({ settings, stop, examplesFolder: flags.examples && join(packageRoot, 'examples') });
    });
}
