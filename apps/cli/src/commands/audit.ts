import type { Command } from 'commander';
import type { EraseFlags } from '../audit/erase.js';
import type { ExportFlags } from '../audit/export.js';
import type { KeysFlags } from '../audit/keys.js';
import type { VerifyFlags } from '../audit/verify.js';
import { withServerOptions } from '../shared/server.js';

const repeated = (value: string, earlier: readonly string[] = []): string[] => [...earlier, value];

export function addAudit(program: Command): void {
  const audit = program.command('audit').description('verify or export the sealed log, or erase from it');

  const verify = audit
    .command('verify')
    .description('check that no entry was edited, deleted, inserted or reordered')
    .argument('[file]', 'an export to check offline, or - for standard input; without it, the log of the server')
    .option('--public-key <key>', "a key to trust in place of the server's, or its file; may be repeated", repeated)
    .option('--checkpoint <file>', 'checkpoints that were kept elsewhere, which the log must hold', repeated);
  withServerOptions(verify).action(async (file: string | undefined, flags: VerifyFlags) => {
    await (await import('../audit/verify.js')).verifyLog(file, flags);
  });

  const exporting = audit
    .command('export')
    .description('write the log with its signed checkpoints, to be verified offline')
    .argument('[file]', 'a new JSON Lines file; without it, standard output')
    .option('--no-details', 'give only the summary of each entry, and the hash of the rest');
  withServerOptions(exporting).action(async (file: string | undefined, flags: ExportFlags) => {
    await (await import('../audit/export.js')).exportLog(file, flags);
  });

  const erase = audit
    .command('erase')
    .description("remove a person's id and words, or a record's values, for good")
    .option('--actor <id>', 'the person')
    .option('--node-type <type>', "the type of that person's nodes, if not user; may be repeated", repeated)
    .option('--entity <name>', 'the entity of the record')
    .option('--record <id>', 'the record')
    .requiredOption('--reason <text>', 'why; it is kept');
  withServerOptions(erase).action(async (flags: EraseFlags) => {
    await (await import('../audit/erase.js')).erase(flags);
  });

  const keys = audit
    .command('keys')
    .description("print the server's public keys, the current one first")
    .option('--pem', 'as PEM, for other tools');
  withServerOptions(keys).action(async (flags: KeysFlags) => {
    await (await import('../audit/keys.js')).printKeys(flags);
  });
}
