import { InvalidArgumentError, Option, type Command } from 'commander';
import { dataDirOption, settingsWith, type SettingFlags } from '../settings.js';
import { parseDuration } from '../shared/arguments.js';
import { jsonOption, respond, type OutputFlags } from '../shared/output.js';
import { ADMIN, existingKey, sign } from '../signing.js';

interface TokenFlags extends SettingFlags, OutputFlags {
  readonly subject?: string;
  readonly roles?: readonly string[];
  readonly lifetime: number;
}

export function addToken(program: Command): void {
  program
    .command('token')
    .description("print a token, signed with BYLAW_JWT_SECRET or the data folder's key")
    .option('-s, --subject <id>', `whom it stands for (without this and --roles: an administrator)`, parseName)
    .option('-r, --roles <roles...>', 'its roles, such as bylaw:author,supervisor', parseRoles)
    .addOption(
      new Option('-l, --lifetime <time>', 'how long it is valid, such as 90s, 15m, 12h or 30d')
        .argParser(parseDuration)
        .default(86_400, '1d'),
    )
    .addOption(dataDirOption())
    .addOption(jsonOption())
    .action(async ({ subject, roles, lifetime, json, ...flags }: TokenFlags) => {
      const settings = await settingsWith(flags);
      const who = { id: subject ?? ADMIN.id, roles: roles ?? (subject === undefined ? ADMIN.roles : []) };
      const token = await sign(await existingKey(settings), settings, who, lifetime);
      respond({ json }, { token, subject: who.id, roles: who.roles }, () => [token]);
    });
}

function parseName(text: string): string {
  if (text.trim() === '') throw new InvalidArgumentError('A name may not be blank.');
  return text.trim();
}

function parseRoles(text: string, earlier: readonly string[] = []): string[] {
  return [...earlier, ...text.split(',').map(parseName)];
}
