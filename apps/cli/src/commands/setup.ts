import type { Command } from 'commander';
import { blameCommand, CommandError } from '../failure.js';
import { jsonOption, respond, type OutputFlags } from '../shared/output.js';

export function addSetup(program: Command): void {
  program
    .command('setup')
    .description('install what Bylaw can make use of')
    .command('opa')
    .description("build OPA with Go into the user's cache, unless one is installed, and print its path")
    .addOption(jsonOption())
    .action(async (flags: OutputFlags) => {
      respond(flags, { path: await setUpOpa().catch(blameCommand) }, ({ path }) => [path]);
    });
}

async function setUpOpa(): Promise<string> {
  const { buildOpa, findOpa, hasGo, OPA_VERSION } = await import('#skeleton/policy/adapters');
  const installed = await findOpa();
  if (installed !== undefined) return installed;

  if (await hasGo()) console.error(`Building OPA ${OPA_VERSION} with Go. This takes a few minutes, once.`);
  const { StopRequest } = await import('#skeleton/runtime');
  const { signal } = new StopRequest();
  return buildOpa({ signal, onOutput: (text) => process.stderr.write(text) }).catch((cause: unknown) => {
    throw signal.aborted ? new CommandError('The build was interrupted.', { cause }) : cause;
  });
}
