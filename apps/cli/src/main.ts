import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Command, CommanderError } from 'commander';
import { addAudit } from './commands/audit.js';
import { addBackup } from './commands/backup.js';
import { addDemo } from './commands/demo.js';
import { addDocs } from './commands/docs.js';
import { addProposals, addPropose } from './commands/proposals.js';
import { addRelationships } from './commands/relationships.js';
import { addReplay } from './commands/replay.js';
import { addCheck } from './commands/check.js';
import { addGuidance } from './commands/guidance.js';
import { addImport } from './commands/import.js';
import { addInit, addSchema } from './commands/init.js';
import { addEval, addTest } from './commands/judge.js';
import { addBuild, addRego } from './commands/rego.js';
import { addDiff, addExport, addPublish, addRestore, addVersions } from './commands/versions.js';
import { addScan } from './commands/scan.js';
import { addServe } from './commands/serve.js';
import { addSetup } from './commands/setup.js';
import { addToken } from './commands/token.js';
import { addTypes } from './commands/types.js';
import { report, usageError } from './failure.js';

/** Each command loads its libraries only when it runs, so that none is slowed by another's. */
const COMMANDS: Readonly<Record<string, readonly ((program: Command, packageRoot: string) => void)[]>> = {
  'Running Bylaw:': [addServe, addToken, addSetup, addBackup, addDemo],
  'On an application that exists:': [addImport, addScan],
  'On model files:': [addInit, addCheck, addTest, addEval, addRego, addBuild, addSchema, addTypes],
  'With a server:': [
    addDiff,
    addPublish,
    addPropose,
    addProposals,
    addExport,
    addVersions,
    addRestore,
    addDocs,
    addRelationships,
    addGuidance,
    addReplay,
    addAudit,
  ],
};

export async function main(packageRoot: string, args: readonly string[]): Promise<void> {
  const manifest = readFileSync(join(packageRoot, 'package.json'), 'utf8');
  const { version, description } = JSON.parse(manifest) as { version: string; description: string };
  const asJson = args.includes('--json');
  const program = new Command('bylaw').description(description).version(version).exitOverride();
  // Or else `bylaw publish --version 7` would print Bylaw's own version, publish nothing, and succeed.
  program.enablePositionalOptions();
  program.configureOutput({ outputError: () => undefined });
  // A reader such as `head` may leave before the output ends.
  process.stdout.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE') process.exitCode = report(error, false);
  });
  for (const [heading, commands] of Object.entries(COMMANDS)) {
    program.commandsGroup(heading);
    for (const add of commands) add(program, packageRoot);
  }
  try {
    await program.parseAsync(args, { from: 'user' });
  } catch (error) {
    if (!(error instanceof CommanderError)) process.exitCode = report(error, asJson);
    else if (error.exitCode !== 0) process.exitCode = report(usageError(complaintOf(error)), asJson);
  }
}

function complaintOf({ code, message }: CommanderError): string {
  return code === 'commander.help' ? 'Name a command.' : message.replace(/^error: /, '');
}
