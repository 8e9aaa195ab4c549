import { Option } from 'commander';
import type { Settings } from '#skeleton/runtime';

export interface SettingFlags {
  readonly port?: string;
  readonly host?: string;
  readonly dataDir?: string;
}

export const dataDirOption = (): Option =>
  new Option('--data-dir <folder>', 'where the database and the key are kept (BYLAW_DATA_DIR, or .bylaw)');

/** The settings of the environment, with each flag in the place of its variable. */
export async function settingsWith({ port, host, dataDir }: SettingFlags): Promise<Settings> {
  const { readSettings } = await import('#skeleton/runtime');
  const { env } = process;
  return readSettings({
    ...env,
    PORT: port ?? env.PORT,
    HOST: host ?? env.HOST,
    BYLAW_DATA_DIR: dataDir ?? env.BYLAW_DATA_DIR,
  });
}
