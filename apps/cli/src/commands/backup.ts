import type { Command } from 'commander';
import type { Summary } from '#skeleton/backup';
import { counted } from '#language/constants';
import { dataDirOption, settingsWith, type SettingFlags } from '../settings.js';
import { jsonOption, print, respond, table, type Line, type OutputFlags } from '../shared/output.js';

type Flags = SettingFlags & OutputFlags;

const work = () => import('../backup/backup-files.js');

export function addBackup(program: Command): void {
  const backup = program
    .command('backup')
    .description('back up, verify or restore all data, of DATABASE_URL or the data folder');
  backup
    .command('create')
    .description('write one consistent snapshot, whether or not the server is running')
    .argument('<file>', 'a new .tar.gz file, or - for standard output')
    .addOption(dataDirOption())
    .addOption(jsonOption())
    .action(async (file: string, flags: Flags) => {
      const summary = await (await work()).backUpTo(file, await settingsWith(flags), program.version() ?? '');
      if (file === '-') print(describe('Backed up', summary), process.stderr);
      else respond(flags, summary, () => describe('Backed up', summary));
    });
  backup
    .command('verify')
    .description('check that a backup is whole, and list what it holds')
    .argument('<file>', 'the backup, or - for standard input')
    .addOption(jsonOption())
    .action(async (file: string, flags: Flags) => {
      respond(flags, await (await work()).verify(file), (summary) => describe('Verified', summary));
    });
  backup
    .command('restore')
    .description('fill an empty database or a new data folder from a backup')
    .argument('<file>', 'the backup, or - for standard input')
    .addOption(dataDirOption())
    .addOption(jsonOption())
    .action(async (file: string, flags: Flags) => {
      const summary = await (await work()).restoreFrom(file, await settingsWith(flags));
      respond(flags, summary, () => [
        ...summary.auditKeys.map((key) => `The audit log is signed with ${key}.`),
        ...describe('Restored', summary),
      ]);
    });
}

function describe(done: string, { rows, createdAt, release }: Summary): Line[] {
  const counts = Object.entries(rows);
  const total = counts.reduce((sum, [, count]) => sum + count, 0);
  return [
    ...table(
      ['TABLE', 'ROWS'],
      counts.map(([name, count]) => [name, String(count)]),
    ),
    `${done} ${counted(total, 'row')}, as of ${createdAt} (Bylaw ${release}).`,
  ];
}
