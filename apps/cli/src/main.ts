import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Command, CommanderError } from 'commander';
import { addServe } from './commands/serve.js';
import { addSetup } from './commands/setup.js';
import { addToken } from './commands/token.js';
import { EXIT, report } from './failure.js';

/** Each command loads its libraries only when it runs, so that none is slowed by another's. */
const COMMANDS: readonly ((program: Command, packageRoot: string) => void)[] = [addServe, addToken, addSetup];

export async function main(packageRoot: string, args: readonly string[]): Promise<void> {
  const manifest = readFileSync(join(packageRoot, 'package.json'), 'utf8');
  const { version, description } = JSON.parse(manifest) as { version: string; description: string };
  const program = new Command('bylaw').description(description).version(version).exitOverride();
  for (const add of COMMANDS) add(program, packageRoot);
  try {
    await program.parseAsync(args, { from: 'user' });
  } catch (error) {
    // Commander has printed its own message, or the help that was asked for.
    if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : EXIT.usage;
    else process.exitCode = report(error);
  }
}
