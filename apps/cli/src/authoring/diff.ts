import { routes } from '#client';
import { counted } from '#language/constants';
import { EXIT, usageError } from '../failure.js';
import { withServer } from '../shared/connection.js';
import { describeLeftOut, readModelFiles } from '../shared/model-files.js';
import { respond, styled, type Line } from '../shared/output.js';
import type { ServerFlags } from '../shared/server.js';
import { changesBetween, describeChanges, preview, type Change } from './changes.js';

export interface DiffFlags extends ServerFlags {
  readonly prune?: true;
  readonly from?: number;
  readonly to?: number;
  readonly exitCode?: true;
}

export async function diff(paths: readonly string[], flags: DiffFlags, pathsAreGiven: boolean): Promise<void> {
  const isOfVersions = (flags.from ?? flags.to) !== undefined;
  if (isOfVersions && pathsAreGiven) throw usageError('--from and --to compare two versions, and take no files.');
  const changes = await (isOfVersions ? diffVersions(flags) : diffFiles(paths, flags));
  if (flags.exitCode && changes.length > 0) process.exitCode = EXIT.failure;
}

async function diffFiles(paths: readonly string[], flags: DiffFlags): Promise<readonly Change[]> {
  const { files, leftOut } = await readModelFiles(paths);
  const found = await withServer(flags, (client) => preview(client, files, flags));
  respond(flags, { ...found, leftOut }, ({ semanticVersion, changes, kept }): Line[] => [
    ...describeChanges(changes),
    ...describeLeftOut(leftOut),
    ...(kept.length > 0 ? [[styled('dim', `Only on the server, and removed by --prune: ${kept.join(', ')}.`)]] : []),
    `${describeCount(changes)} from version ${semanticVersion}.`,
  ]);
  return found.changes;
}

function diffVersions(flags: DiffFlags): Promise<readonly Change[]> {
  return withServer(flags, async (client) => {
    const to = flags.to ?? (await client.call(routes.currentVersion)).semanticVersion;
    const from = flags.from ?? Math.max(to - 1, 1);
    const changes = await changesBetween(client, from, to);
    respond(flags, { from, to, changes }, () => [
      ...describeChanges(changes),
      `${describeCount(changes)} between versions ${from} and ${to}.`,
    ]);
    return changes;
  });
}

function describeCount({ length }: readonly Change[]): string {
  return length === 0 ? 'Nothing differs' : counted(length, 'concept differs', 'concepts differ');
}
